namespace PredictionWeb.Clinic.Results;

/// <summary>The predictions for a complete consultation, fixed at the moment it was made.</summary>
public sealed class Outlook
{
    private readonly Dictionary<(int Scenario, string Model, double Time), Evaluation> evaluations = [];

    /// <summary>The positions of the covariates in which the scenarios differ.</summary>
    private readonly int[] varied;

    private Outlook(Consultation consultation, Patient[] patients)
    {
        bool Varies(int k) => patients.DistinctBy(patient => patient.Values[k]).Count() > 1;

        Calculator = consultation.Calculator;
        Choices = consultation.Choices;
        Horizon = consultation.Horizon;
        Survived = consultation.Survived;
        varied = [.. Enumerable.Range(0, Calculator.Covariates.Length).Where(Varies)];
        Scenarios = new Scenario[patients.Length];
        foreach (var (index, patient) in patients.Index())
        {
            var name = patients.Length == 1 ? "" : NameOf(patient, index);
            var prediction = Predictor.Predict(Calculator, patient, surfaces: index == consultation.Active);
            Scenarios[index] = new(index, name, patient, prediction);
        }

        Active = Scenarios[consultation.Active];
        Reference = Scenarios.MaxBy(CountTreatmentsNotGiven)!;
    }

    public Calculator Calculator { get; }

    public TimeChoices Choices { get; }

    public double Horizon { get; }

    public double Survived { get; }

    public Scenario[] Scenarios { get; }

    /// <summary>The scenario in the form. Only it has surfaces.</summary>
    public Scenario Active { get; }

    /// <summary>What differences are measured from: the scenario without treatment, or else the first.</summary>
    public Scenario Reference { get; }

    public bool Compares => Scenarios.Length > 1;

    public string Source => $"{Calculator.Title} ({Calculator.Name}, version {Calculator.Version})";

    /// <summary>Null until every scenario is complete.</summary>
    public static Outlook? Of(Consultation consultation)
    {
        var count = consultation.Scenarios.Count;
        var patients = Enumerable.Range(0, count).Select(consultation.Patient).OfType<Patient>().ToArray();
        return patients.Length == count ? new(consultation, patients) : null;
    }

    public Point? At(Scenario scenario, Model model, CurveId curve, double time)
    {
        if (!model.Answers(time))
        {
            return null;
        }

        return Point.Of(Evaluate(scenario, model, time).Curves.GetValueOrDefault(curve.Name), time);
    }

    /// <summary>A scenario's value minus the reference's, with an interval from the joint covariance.</summary>
    public Point? Difference(Scenario scenario, Model model, CurveId curve, double time) =>
        Point.Of(Predictor.Difference(model, curve.Name, Reference.Patient, scenario.Patient, [time]), time);

    /// <summary>The notices on a model's whole curves, or on the patient if <paramref name="model"/> is null.</summary>
    public IEnumerable<Notice> Notices(Model? model) => Merged(scenario => NoticesOf(scenario, model));

    public IEnumerable<Notice> NoticesAt(Model model, double time)
    {
        IEnumerable<Notice> Inconsistencies(Scenario scenario) =>
            NoticesOf(scenario, model).Where(notice => notice.Code == Notice.Inconsistent);

        return model.Answers(time)
            ? Merged(scenario => Evaluate(scenario, model, time).Notices.Concat(Inconsistencies(scenario)))
            : [];
    }

    private static IEnumerable<Notice> NoticesOf(Scenario scenario, Model? model) =>
        scenario.Prediction.Notices.Where(notice => notice.Model == model?.Name);

    private static string Describe(Covariate covariate, double value)
    {
        var title = Prose.Lower(covariate.Title);
        if (IsTreatmentNotGiven(covariate, value))
        {
            return $"without {title}";
        }

        var level = covariate.Describe(value);
        var isTreatmentGiven = covariate.Treatment && Prose.SameName(level, "yes");
        return isTreatmentGiven ? $"with {title}" : $"{title} {Wording.Level(level)}";
    }

    private static bool IsTreatmentNotGiven(Covariate covariate, double value) =>
        covariate.Treatment && Wording.MeansWithout(covariate.Describe(value));

    private int CountTreatmentsNotGiven(Scenario scenario) =>
        varied.Count(k => IsTreatmentNotGiven(Calculator.Covariates[k], scenario.Patient.Values[k]));

    private string NameOf(Patient patient, int index)
    {
        if (varied.Length == 0)
        {
            return index == 0 ? "as entered" : "not changed yet";
        }

        return string.Join(", ", varied.Select(k => Describe(Calculator.Covariates[k], patient.Values[k])));
    }

    /// <summary>A notice that does not hold for every scenario names those for which it does.</summary>
    private IEnumerable<Notice> Merged(Func<Scenario, IEnumerable<Notice>> noticesOf)
    {
        var lettersByNotice =
            from scenario in Scenarios
            from notice in noticesOf(scenario).Distinct()
            group scenario.Letter by notice;
        foreach (var letters in lettersByNotice)
        {
            var notice = letters.Key;
            var prefix = letters.Count() == Scenarios.Length ? "" : $"Scenario {Prose.List(letters)}: ";
            yield return notice with
            {
                Message = prefix + notice.Message,
            };
        }
    }

    private Evaluation Evaluate(Scenario scenario, Model model, double time)
    {
        var key = (scenario.Index, model.Name, time);
        if (!evaluations.TryGetValue(key, out var evaluation))
        {
            var notices = new List<Notice>();
            evaluation = new(model.Predict(scenario.Patient, [time], notices), notices);
            evaluations[key] = evaluation;
        }

        return evaluation;
    }

    private sealed record Evaluation(Dictionary<string, Curve> Curves, List<Notice> Notices);
}
