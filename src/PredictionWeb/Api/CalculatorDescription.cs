using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Api;

public sealed record CalculatorListing(string Name, int Version, string Title, string? Description)
{
    public static CalculatorListing Of(Calculator calculator) =>
        new(calculator.Name, calculator.Version, calculator.Title, calculator.About.Description);
}

/// <summary>What a caller needs to fill in a request and to cite the answer. It holds no count that could single out a patient.</summary>
public sealed record CalculatorDescription(
    string Name,
    int Version,
    string Title,
    About About,
    int? Patients,
    IEnumerable<CovariateDescription> Covariates,
    IEnumerable<ModelDescription> Models,
    Dictionary<string, string> Example
)
{
    public static CalculatorDescription Of(Calculator calculator) =>
        new(
            calculator.Name,
            calculator.Version,
            calculator.Title,
            calculator.About,
            calculator.Cohort?.Used is >= Reports.ModelCards.SmallCounts.Least and var patients ? patients : null,
            calculator.Covariates.Select(own => new CovariateDescription(
                own.Name,
                own.Type,
                own.Title,
                own.Help,
                own.Unit,
                own.Levels,
                own.Min,
                own.Max,
                own.Observed,
                own.Treatment,
                own.Average is not null
            )),
            calculator.Models.Select(model => new ModelDescription(
                model.Name,
                model.Method,
                model.Inputs(),
                model.Outcome,
                model.Range,
                model.CurveNames(),
                (model as LandmarkModel)?.Window
            )),
            calculator.Example
        );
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
);

/// <summary><c>Window</c> is the further years that a landmark model's dynamic survival covers.</summary>
public sealed record ModelDescription(
    string Name,
    string Method,
    IEnumerable<string> Covariates,
    Outcome Outcome,
    Interval Range,
    IEnumerable<string> Curves,
    double? Window
);
