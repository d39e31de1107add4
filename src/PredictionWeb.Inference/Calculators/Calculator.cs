using System.Text.Json;

namespace PredictionWeb.Inference.Calculators;

/// <summary>One form's covariates, the models that share them, and where they came from. It holds no patient rows.</summary>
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

    /// <summary>What the fit had to say.</summary>
    public Notice[] Notices { get; init; } = [];

    /// <summary>How well these very models have predicted, on each cohort that they were tried on.</summary>
    public ValidationReport[]? Validations { get; init; }

    /// <summary>What the source paper says of its model's accuracy.</summary>
    public ReportedFigure[]? Reported { get; init; }

    /// <summary>Present when only the baselines were estimated on <see cref="Cohort"/>.</summary>
    public Provenance? RecalibratedFrom { get; init; }

    /// <summary>The recipe with every default filled in. Only fitting reads it.</summary>
    public JsonElement? Recipe { get; init; }

    public Covariate Covariate(string name) => Covariates.First(covariate => covariate.Name == name);
}

/// <summary>The words around the numbers, written by whoever made the calculator.</summary>
public sealed record About
{
    public string? Description { get; init; }

    /// <summary>Who the calculator is for.</summary>
    public string? Population { get; init; }

    /// <summary>The cohort in a line, shown with every result.</summary>
    public string? Cohort { get; init; }

    public string? Citation { get; init; }

    /// <summary>Completes "Of 100 ... like this".</summary>
    public string Patients { get; init; } = "patients";

    /// <summary>Completes "5 years after ...".</summary>
    public string Origin { get; init; } = "diagnosis";

    /// <summary>Shown on every page that shows the calculator's results.</summary>
    public string? Caution { get; init; }

    /// <summary>Shown on the about page.</summary>
    public string[] Limits { get; init; } = [];
}

/// <summary>What a model follows: the events that end follow-up, and the words for a patient who has had none.</summary>
public sealed record Outcome(Cause[] Causes, string EventFree)
{
    /// <summary>Having had no event, as the start of a heading.</summary>
    internal string Staying => EventFree == "alive" ? "Survival" : $"Staying {EventFree}";

    public string LabelOf(string cause) => Causes[IndexOf(cause)].Label;

    public int IndexOf(string cause) => Array.FindIndex(Causes, candidate => Prose.SameName(candidate.Name, cause));

    public bool SameAs(Outcome other) => EventFree == other.EventFree && Causes.SequenceEqual(other.Causes);
}

/// <summary>The label names the event, as in "death from breast cancer".</summary>
public sealed record Cause(string Name, string Label);
