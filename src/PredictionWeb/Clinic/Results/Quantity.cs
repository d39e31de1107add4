using PredictionWeb.Charts;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Clinic.Results;

/// <summary>A sentence whose <c>Figure</c> is set in bold.</summary>
public sealed record Sentence(string Before, string Figure = "", string After = "");

/// <summary>One curve of one model at one time, and how it is said.</summary>
public sealed record Quantity(Outlook Outlook, Model Model, string Curve, double Time)
{
    public CurveLook Look => CurveLook.Of(Outlook.Calculator, Model, Curve);

    private About About => Outlook.Calculator.About;

    private string Free => Model.Outcome.EventFree;

    private string When => Time == 0 ? $"at {About.Origin}" : $"{Prose.Years(Time)} after {About.Origin}";

    private string Cause => Model.Outcome.Causes[Model.Outcome.IndexOf(Curve.Split('.', 2)[1])].Label;

    public Point? At(Scenario scenario) => Outlook.At(scenario, Model, Curve, Time);

    /// <summary>Says when, over a column of values.</summary>
    public string Heading =>
        Model is LandmarkModel own
            ? $"Year {Prose.Number(Time)} to {Prose.Number(Time + own.Window)}"
            : $"{(Look.Measure == Measure.Years ? "Lost by" : "At")} {Prose.Years(Time)}";

    /// <summary>The answer for the scenario in the form.</summary>
    public Sentence Say()
    {
        if (At(Outlook.Active) is not { } point)
        {
            return new("This model gives no answer for this patient at this time.");
        }

        var figure = Figure(point.Estimate);
        var like = $"{About.Patients} like this";
        return (Curve.Split('.')[0], Model) switch
        {
            (CurveName.Survival, _) => new($"Of 100 {like}, ", figure, $" are {Free} {When}."),
            (CurveName.DynamicSurvival, LandmarkModel own) when Time == 0 => new(
                $"Of 100 {like}, ",
                figure,
                $" are {Free} {Prose.Years(own.Window)} after {About.Origin}."
            ),
            (CurveName.DynamicSurvival, LandmarkModel own) => new(
                $"Of 100 {like} who are {Free} {When}, ",
                figure,
                $" are still {Free} {Prose.Years(own.Window)} later."
            ),
            (CurveName.HazardRatio, LandmarkModel own) => new(
                $"For {like}{(Time == 0 ? "" : $" who are {Free} {When}")}, the hazard of {Prose.List(Model.Outcome.Causes.Select(cause => cause.Label), "or")} over the "
                    + $"{(Time == 0 ? "first" : "next")} {Prose.Years(own.Window)} is ",
                figure,
                " that of the reference patient."
            ),
            ("cif", _) => new($"The risk of {Cause} within {Prose.Years(Time)} is ", figure, $" in 100 for {like}."),
            _ => new(
                $"In the first {Prose.Years(Time)} after {About.Origin}, {like} lose on average ",
                figure,
                $" to {Cause}."
            ),
        };
    }

    /// <summary>The sentence that gives the interval; empty where there is none.</summary>
    public string Uncertainty() =>
        At(Outlook.Active) is { Lower: { } lower, Upper: { } upper }
            ? $"The 95% interval is {Wording.Range(lower, upper, Look.Measure, "")}."
            : "";

    public Sentence Difference(Scenario scenario) =>
        scenario.Patient.Values.SequenceEqual(Outlook.Reference.Patient.Values)
        || Outlook.Difference(scenario, Model, Curve, Time) is not { } gap
            ? new("–")
            : new(
                "",
                Wording.Difference(gap.Estimate, Look.Measure),
                (Look.Measure == Measure.Probability ? " in 100" : "")
                    + gap switch
                    {
                        { Lower: >= 0, Upper: { } upper } =>
                            $" ({Wording.Range(gap.Lower.Value, upper, Look.Measure, "")})",
                        { Lower: { } lower, Upper: <= 0 } =>
                            $" ({Wording.Range(-gap.Upper.Value, -lower, Look.Measure, "")})",
                        { Lower: { } lower, Upper: { } upper } =>
                            $" ({Wording.Difference(lower, Look.Measure)} to {Wording.Difference(upper, Look.Measure)})",
                        _ => "",
                    }
            );

    private string Figure(double value) =>
        Look.Measure switch
        {
            Measure.Probability => Wording.About(value),
            Measure.Years => Wording.Duration(value) + (value < 1 ? "" : $" ({value:0.0} years)"),
            _ => $"{value:0.00} times",
        };
}
