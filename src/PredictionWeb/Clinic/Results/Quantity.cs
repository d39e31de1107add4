using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>A sentence whose <c>Figure</c> is set in bold.</summary>
public sealed record Sentence(string Before, string Figure = "", string After = "");

/// <summary>One curve of one model at one time, and how it is stated.</summary>
public sealed record Quantity(Outlook Outlook, Model Model, CurveId Curve, double Time)
{
    /// <summary>Stands in a table for a value that the model does not give.</summary>
    public const string NoAnswer = "no answer";

    public CurveLook Look => CurveLook.Of(Outlook.Calculator, Model, Curve);

    /// <summary>Whether its time is the years already survived.</summary>
    public bool IsConditional => Model.PredictionWindow is not null;

    /// <summary>Says when, over a column of values.</summary>
    public string Heading
    {
        get
        {
            if (IsConditional)
            {
                var period = Model.PeriodAt(Time);
                return $"Year {Prose.Number(period.From)} to {Prose.Number(period.To)}";
            }

            return Look.Measure == Measure.Years ? $"Lost by {Years}" : $"At {Years}";
        }
    }

    private string Origin => Outlook.Calculator.About.Origin;

    private string Patients => $"{Outlook.Calculator.About.Patients} like this";

    private string EventFree => Model.Outcome.EventFree;

    private string Years => Prose.Years(Time);

    private string When => Time == 0 ? $"at {Origin}" : $"{Years} after {Origin}";

    private string Window => Prose.Years(Model.PredictionWindow!.Value);

    private string Cause => Model.Outcome.LabelOf(Curve.Cause!);

    public Point? At(Scenario scenario) => Outlook.At(scenario, Model, Curve, Time);

    /// <summary>The answer for the scenario in the form.</summary>
    public Sentence Say()
    {
        if (At(Outlook.Active) is not { } point)
        {
            return new("This model gives no answer for this patient at this time.");
        }

        var figure = Figure(point.Estimate);
        return Curve.Kind switch
        {
            CurveKind.Survival => new($"Of 100 {Patients}, ", figure, $" are {EventFree} {When}."),
            CurveKind.DynamicSurvival => SayDynamicSurvival(figure),
            CurveKind.HazardRatio => SayHazardRatio(figure),
            CurveKind.Cif => new($"The risk of {Cause} within {Years} is ", figure, $" in 100 for {Patients}."),
            CurveKind.Rmtl => new(
                $"In the first {Years} after {Origin}, {Patients} lose on average ",
                figure,
                $" to {Cause}."
            ),
            _ => throw new InvalidOperationException($"The page has no sentence for the curve {Curve}."),
        };
    }

    /// <summary>The sentence that gives the confidence interval; empty where there is none.</summary>
    public string Uncertainty() =>
        At(Outlook.Active) is { Lower: { } lower, Upper: { } upper }
            ? $"The 95% confidence interval is {Range(lower, upper)}."
            : "";

    /// <summary>How a scenario differs from the reference scenario.</summary>
    public Sentence Difference(Scenario scenario)
    {
        var isSameAsReference = scenario.Patient.Values.SequenceEqual(Outlook.Reference.Patient.Values);
        if (isSameAsReference || Outlook.Difference(scenario, Model, Curve, Time) is not { } difference)
        {
            return new("–");
        }

        var unit = Look.Measure == Measure.Probability ? " in 100" : "";
        var interval = difference is { Lower: { } lower, Upper: { } upper }
            ? $" ({DifferenceRange(lower, upper)})"
            : "";
        return new("", Wording.Difference(difference.Estimate, Look.Measure), unit + interval);
    }

    private Sentence SayDynamicSurvival(string figure) =>
        Time == 0
            ? new($"Of 100 {Patients}, ", figure, $" are {EventFree} {Window} after {Origin}.")
            : new($"Of 100 {Patients} who are {EventFree} {When}, ", figure, $" are still {EventFree} {Window} later.");

    private Sentence SayHazardRatio(string figure)
    {
        var who = Time == 0 ? Patients : $"{Patients} who are {EventFree} {When}";
        var period = Time == 0 ? $"the first {Window}" : $"the next {Window}";
        var start = $"For {who}, the hazard of {Wording.AnyCause(Model.Outcome)} over {period} is ";
        return new(start, figure, " that of the reference patient.");
    }

    /// <summary>The limits are given with their directions only if the interval includes 0.</summary>
    private string DifferenceRange(double lower, double upper)
    {
        if (lower >= 0)
        {
            return Range(lower, upper);
        }

        if (upper <= 0)
        {
            return Range(-upper, -lower);
        }

        return $"{Wording.Difference(lower, Look.Measure)} to {Wording.Difference(upper, Look.Measure)}";
    }

    private string Range(double lower, double upper) => Wording.Range(lower, upper, Look.Measure, percent: "");

    private string Figure(double value) =>
        Look.Measure switch
        {
            Measure.Probability => Wording.About(value),
            Measure.Years when value < 1 => Wording.Duration(value),
            Measure.Years => $"{Wording.Duration(value)} ({value:0.0} years)",
            _ => $"{value:0.00} times",
        };
}
