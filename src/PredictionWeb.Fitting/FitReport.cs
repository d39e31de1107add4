using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting;

public sealed record FitResult(Calculator Calculator, FitReport Report)
{
    /// <summary>A new calculator, with the report of its cohort, validations and verdict.</summary>
    public static FitResult Of(Calculator calculator, Dictionary<string, ModelReport> models) =>
        new(
            calculator,
            new(calculator.Cohort!, models, calculator.Notices)
            {
                Verdict = calculator.Verdict,
                Validations = calculator.Validations,
            }
        );
}

public sealed record FitReport(
    CohortSummary Cohort,
    Dictionary<string, ModelReport> Models,
    IReadOnlyList<Notice> Notices
)
{
    public Verdict? Verdict { get; init; }

    public ValidationReport[]? Validations { get; init; }
}

public sealed record ModelReport(
    string Method,
    Dictionary<string, Coefficient> Coefficients,
    double Seconds,
    double? LogLikelihood = null,
    Dictionary<string, Smoothing>? Smoothing = null
);
