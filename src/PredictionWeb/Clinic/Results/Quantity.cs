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

    /// <summary>Says what and when, as the start of a sentence.</summary>
    public string Name => IsConditional ? $"{Look.Title}, after {Years} survived" : $"{Look.Title} at {Years}";

    private string Origin => Outlook.Calculator.About.Origin;

    private string Patients => $"{Outlook.Calculator.About.Patients} like this";

    private string EventFree => Model.Outcome.EventFree;

    private string Years => Prose.Years(Time);

    private string When => Time == 0 ? $"at {Origin}" : $"{Years} after {Origin}";

    private string Window => Prose.Years(Model.PredictionWindow!.Value);

    private string Cause => Model.Outcome.LabelOf(Curve.Cause!);

    private IEnumerable<Covariate> Onsets => Outlook.SinceThen.ReadBy(Model).Where(covariate => covariate.Onset);

    private string State => StateOf(Onsets);

    /// <summary>Survival over a window is survival, and so for a cause's risk: only the period differs.</summary>
    private CurveKind Subject =>
        Curve.Kind switch
        {
            CurveKind.DynamicSurvival => CurveKind.Survival,
            CurveKind.DynamicCif => CurveKind.Cif,
            _ => Curve.Kind,
        };

    /// <summary>The model's curves of one kind for single causes, in the order of the causes.</summary>
    public static CurveId[] CurvesByCause(Model model, CurveKind kind) =>
        [.. model.Outcome.Causes.Select(cause => new CurveId(kind, cause.Name)).Intersect(model.Curves())];

    /// <summary>Each cause's risk; none if there is one cause, whose risk only mirrors survival.</summary>
    public static CurveId[] SeveralRisks(Model model)
    {
        var risks = CurvesByCause(model, model.PredictionWindow is null ? CurveKind.Cif : CurveKind.DynamicCif);
        return risks.Length > 1 ? risks : [];
    }

    public Point? At(Scenario scenario) => Outlook.At(scenario, Model, Curve, Time);

    /// <summary>The curve of any patient, without the cost of the calculator's other models.</summary>
    public Curve CurveFor(Patient patient, double[] times)
    {
        var needed = Array.FindAll(Outlook.Calculator.Models, other => other == Model || other.Name == Model.AtMost);
        var prediction = Predictor.Predict(Outlook.Calculator with { Models = needed }, patient, times);
        return prediction.Models[Model.Name].CurveOf(Curve);
    }

    /// <summary>The estimate for any patient; NaN where there is none.</summary>
    public double EstimateFor(Patient patient) => Point.Of(CurveFor(patient, [Time]), Time)?.Estimate ?? double.NaN;

    /// <summary>Whether both answer the same question, whichever models they come from.</summary>
    public bool AnswersSameAs(Quantity other)
    {
        var isSameOutcome = Model.Outcome.SameAs(other.Model.Outcome) && Curve.Cause == other.Curve.Cause;
        return isSameOutcome && Subject == other.Subject && Model.PeriodAt(Time) == other.Model.PeriodAt(other.Time);
    }

    /// <summary>Whom a comparison after some years survived is about: what all its scenarios have in common.</summary>
    public string Among()
    {
        bool IsShared(Covariate onset) => Outlook.Scenarios.DistinctBy(scenario => scenario.HasHad(onset)).Count() == 1;

        return $"Among {Patients} who are {StateOf(Onsets.Where(IsShared))} {When}:";
    }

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
            ? $"The 95% confidence interval is {Wording.Range(lower, upper, Look.Measure, percent: "")}."
            : "";

    /// <summary>"alive", or "alive with recurrence", in the scenario in the form.</summary>
    private string StateOf(IEnumerable<Covariate> onsets)
    {
        string Describe(Covariate onset) =>
            $"{(Outlook.Active.HasHad(onset) ? "with" : "without")} {Prose.Lower(onset.Title)}";

        return $"{EventFree} {Prose.List(onsets.Select(Describe))}".TrimEnd();
    }

    private Sentence SayDynamicSurvival(string figure) =>
        Time == 0
            ? new($"Of 100 {Patients}, ", figure, $" are {EventFree} {Window} after {Origin}.")
            : new($"Of 100 {Patients} who are {State} {When}, ", figure, $" are still {EventFree} {Window} later.");

    private Sentence SayHazardRatio(string figure)
    {
        var who = Time == 0 ? Patients : $"{Patients} who are {State} {When}";
        var period = Time == 0 ? $"the first {Window}" : $"the next {Window}";
        var start = $"For {who}, the hazard of {Wording.AnyCause(Model.Outcome)} over {period} is ";
        return new(start, figure, " that of the reference patient.");
    }

    private string Figure(double value) =>
        Look.Measure switch
        {
            Measure.Probability => Wording.About(value),
            Measure.Years when value < 1 => Wording.Duration(value),
            Measure.Years => $"{Wording.Duration(value)} ({value:0.0} years)",
            _ => $"{value:0.00} times",
        };
}
