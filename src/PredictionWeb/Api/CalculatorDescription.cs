using PredictionWeb.Reports.ModelCards;

namespace PredictionWeb.Api;

public sealed record CalculatorListing(string Name, int Version, string Title, string? Description)
{
    public static CalculatorListing Of(Calculator calculator) =>
        new(calculator.Name, calculator.Version, calculator.Title, calculator.About.Description);
}

/// <summary>
/// What a caller needs to fill in a request and to cite the answer. It holds no count that could identify a patient.
/// </summary>
public sealed record CalculatorDescription(
    string Name,
    int Version,
    string Title,
    About About,
    int? Patients,
    IEnumerable<CovariateDescription> Covariates,
    IEnumerable<ModelDescription> Models,
    Dictionary<string, string> Example,
    VerdictDescription? Verdict
)
{
    public static CalculatorDescription Of(Calculator calculator) =>
        new(
            calculator.Name,
            calculator.Version,
            calculator.Title,
            calculator.About,
            calculator.Cohort?.Used >= SmallCounts.Least ? calculator.Cohort.Used : null,
            calculator.Covariates.Select(CovariateDescription.Of),
            calculator.Models.Select(ModelDescription.Of),
            calculator.Example,
            calculator.Verdict is { } verdict ? VerdictDescription.Of(verdict) : null
        );
}

/// <summary>The verdict without its findings' messages, which may quote the cohort's file.</summary>
public sealed record VerdictDescription(VerdictLevel Level, string Summary, IEnumerable<FindingDescription> Findings)
{
    public static VerdictDescription Of(Verdict verdict)
    {
        var findings = verdict.Findings.Select(FindingDescription.Of);
        return new(verdict.Level, verdict.Summary, findings.Distinct());
    }
}

public sealed record FindingDescription(string Code, VerdictLevel Level, string? Covariate)
{
    public static FindingDescription Of(Finding finding) => new(finding.Code, finding.Level, finding.Covariate);
}

public sealed record CovariateDescription(
    string Name,
    CovariateType Type,
    string Label,
    string? Help,
    string? Unit,
    string[]? Levels,
    double? Min,
    double? Max,
    Interval? Observed,
    bool Treatment,
    bool MayBeUnknown
)
{
    public static CovariateDescription Of(Covariate covariate) =>
        new(
            covariate.Name,
            covariate.Type,
            covariate.Title,
            covariate.Help,
            covariate.Unit,
            covariate.Levels,
            covariate.Min,
            covariate.Max,
            PublicValues.Observed(covariate),
            covariate.Treatment,
            MayBeUnknown: covariate.Average is not null
        );
}

/// <summary><c>Window</c> is the further years that a landmark model's dynamic survival covers.</summary>
public sealed record ModelDescription(
    string Name,
    string Method,
    IEnumerable<string> Covariates,
    Outcome Outcome,
    Interval Range,
    IEnumerable<string> Curves,
    double? Window
)
{
    public static ModelDescription Of(Model model) =>
        new(
            model.Name,
            model.Method,
            model.Inputs(),
            model.Outcome,
            PublicValues.Range(model),
            model.Curves().Select(curve => curve.Name),
            model.PredictionWindow
        );
}
