namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// Accounts for every row of a cohort's file: <c>Rows</c> is <c>Used</c> plus <c>MergedRows</c> plus the rows of
/// <c>Excluded</c>.
/// </summary>
public sealed record CohortSummary(int Rows, int Used, Dictionary<string, int> Events)
{
    public Exclusion[] Excluded { get; init; } = [];

    /// <summary>The rows of the patients used, beyond the first of each; absent if each has one row.</summary>
    public int? MergedRows { get; init; }

    /// <summary>The events of each model that follows a second outcome.</summary>
    public Dictionary<string, int>? EventsByModel { get; init; }

    /// <summary>By the reverse Kaplan-Meier method; absent when the censoring curve stays above one half.</summary>
    public double? MedianFollowUp { get; init; }

    /// <summary>The last time at which a tenth of the patients, and at least 20 if possible, were at risk.</summary>
    public double? WellFollowedUntil { get; init; }

    public Characteristic[] Characteristics { get; init; } = [];

    public bool IsValid(Calculator calculator) =>
        CountsAgree() && ModelEventsAreValid(calculator) && Characteristics.All(row => IsValid(row, calculator));

    private static bool IsValid(Characteristic row, Calculator calculator)
    {
        const int QuartileCount = 3;
        var isKnownCovariate = calculator.Covariates.Any(covariate => covariate.Name == row.Covariate);
        var hasValues = row.Counts is not null || row.Quartiles?.Length == QuartileCount;
        return isKnownCovariate && hasValues;
    }

    private bool CountsAgree()
    {
        var hasNegativeCount = Events.Values.Any(count => count < 0);
        var totalEvents = Events.Values.Sum(count => (long)count);
        return !hasNegativeCount && totalEvents <= Used && Used <= Rows;
    }

    private bool ModelEventsAreValid(Calculator calculator)
    {
        bool IsModel(string name) => calculator.Models.Any(model => model.Name == name);
        return EventsByModel is null || EventsByModel.All(events => events.Value >= 0 && IsModel(events.Key));
    }
}

/// <summary>Rows left out for one reason. A row counts under the first reason that applies.</summary>
public sealed record Exclusion(string Reason, string Column, int Rows, int[] FirstLines);

/// <summary>A covariate in the cohort: the patients at each level, or the quartiles of a number.</summary>
public sealed record Characteristic(
    string Covariate,
    Dictionary<string, int>? Counts = null,
    double[]? Quartiles = null
)
{
    /// <summary>The patients whose value was imputed, and who are not among the counts or quartiles.</summary>
    public int? Imputed { get; init; }
}
