using System.Text.Json.Serialization;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// Whose outcomes the predictions were compared with: the patients that the model was fitted to, patients of the same
/// source who were held out of the fit, or another cohort.
/// </summary>
public enum ValidationKind
{
    Apparent,
    Internal,
    External,
}

/// <summary>How well a calculator's models predicted one cohort's outcomes, as <c>Models[model][curve]</c>.</summary>
public sealed record ValidationReport
{
    public required ValidationKind Kind { get; init; }

    /// <summary>The cohort in a line.</summary>
    public string? Label { get; init; }

    /// <summary>Of a cross-validation.</summary>
    public int? Folds { get; init; }

    public int? Seed { get; init; }

    /// <summary>
    /// Whether an internal validation held out the patients of one rule, in place of folds. <see cref="Cohort"/> then
    /// describes those patients.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HeldOut { get; init; }

    public required CohortSummary Cohort { get; init; }

    public required Dictionary<string, Dictionary<string, Accuracy>> Models { get; init; }

    public Notice[] Notices { get; init; } = [];

    public bool IsValid(Calculator calculator)
    {
        var hasEnoughFolds = Folds is null or > 1;
        return hasEnoughFolds
            && Cohort.IsValid(calculator)
            && Models.All(entry => IsValid(calculator, entry.Key, entry.Value));
    }

    private static bool IsValid(Calculator calculator, string model, Dictionary<string, Accuracy> curves)
    {
        bool IsCovariate(string name) => calculator.Covariates.Any(covariate => covariate.Name == name);
        var subgroups = curves.Values.SelectMany(accuracy => accuracy.Subgroups ?? []);
        return calculator.HasCurves(model, curves.Keys)
            && curves.Values.All(accuracy => accuracy.IsValid())
            && subgroups.All(subgroup => IsCovariate(subgroup.Covariate));
    }
}
