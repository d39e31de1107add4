using System.Text.Json;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// One form's covariates, the models that share them, and where they came from. It holds no patient rows.
/// </summary>
public sealed record Calculator
{
    public required int FormatVersion { get; init; }

    /// <summary>The name in routes and results.</summary>
    public required string Name { get; init; }

    public int Version { get; init; } = 1;

    public required string Title { get; init; }

    public About About { get; init; } = new();

    public required Covariate[] Covariates { get; init; }

    public required Model[] Models { get; init; }

    /// <summary>A patient with whom to try the form.</summary>
    public Dictionary<string, string> Example { get; init; } = [];

    public CohortSummary? Cohort { get; init; }

    /// <summary>The notices that the fit raised.</summary>
    public Notice[] Notices { get; init; } = [];

    /// <summary>How well these models predicted in each cohort that they were validated on.</summary>
    public ValidationReport[]? Validations { get; init; }

    /// <summary>Whether it is fit for the clinic. A published calculator has none, nor has a file of format 1.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>What the source paper says of its model's accuracy.</summary>
    public ReportedFigure[]? Reported { get; init; }

    /// <summary>Present when only the baselines were estimated on <see cref="Cohort"/>.</summary>
    public Provenance? RecalibratedFrom { get; init; }

    /// <summary>The recipe with every default filled in. Only fitting reads it.</summary>
    public JsonElement? Recipe { get; init; }

    public Covariate Covariate(string name) => Covariates.First(covariate => covariate.Name == name);

    /// <summary>Whether there is a model of this name, and it gives all the named curves.</summary>
    internal bool HasCurves(string modelName, IEnumerable<string> curveNames)
    {
        var model = Array.Find(Models, candidate => candidate.Name == modelName);
        return model is not null && curveNames.All(model.CurveNames().Contains);
    }
}
