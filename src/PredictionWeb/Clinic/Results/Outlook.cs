namespace PredictionWeb.Clinic.Results;

/// <summary>The predictions for a complete consultation, fixed at the moment it was made.</summary>
public sealed class Outlook
{
    public const string BriefFailure = "This calculator failed its checks. Do not rely on this result.";

    private readonly Dictionary<(int Scenario, double Time), Prediction> predictions = [];

    /// <summary>The positions of the covariates in which the scenarios differ.</summary>
    private readonly int[] varied;

    private Outlook(Consultation consultation, Patient[] patients)
    {
        bool Varies(int k) => patients.DistinctBy(patient => patient.Values[k]).Count() > 1;

        Calculator = consultation.Calculator;
        Choices = consultation.Choices;
        SinceThen = consultation.SinceThen;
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
        Reference = Scenarios.MaxBy(CountNotGiven)!;
        DynamicModels = Array.FindAll(SinceThen.Models, CanAnswer);
        Headline = new(this);
    }

    public Calculator Calculator { get; }

    public HeadlineChoice Choices { get; }

    public SinceThen SinceThen { get; }

    /// <summary>The models for the years survived that can answer every scenario. The first knows most.</summary>
    public Model[] DynamicModels { get; }

    public Headline Headline { get; }

    public double Horizon { get; }

    public double Survived { get; }

    public Scenario[] Scenarios { get; }

    /// <summary>The scenario in the form. Only it has surfaces.</summary>
    public Scenario Active { get; }

    /// <summary>
    /// What differences are measured from: the scenario without treatment or onset, or else the first.
    /// </summary>
    public Scenario Reference { get; }

    public bool Compares => Scenarios.Length > 1;

    public string Source => $"{Calculator.Title} ({Calculator.Name}, version {Calculator.Version})";

    /// <summary>Why the calculator failed its checks; null if it did not.</summary>
    public string? Failure => Verdict.NoticesOf(Calculator).FirstOrDefault()?.Message;

    /// <summary>The line under the title of a saved figure.</summary>
    public string FigureSource => Failure is null ? Source : $"{BriefFailure} {Source}";

    /// <summary>Null until every scenario is complete.</summary>
    public static Outlook? Of(Consultation consultation)
    {
        var count = consultation.Scenarios.Count;
        var patients = Enumerable.Range(0, count).Select(consultation.Patient).OfType<Patient>().ToArray();
        return patients.Length == count ? new(consultation, patients) : null;
    }

    public Point? At(Scenario scenario, Model model, CurveId curve, double time) =>
        Point.Of(PredictionAt(scenario, time).Models.GetValueOrDefault(model.Name)?.Find(curve), time);

    public List<Disagreement> Disagreements(Scenario scenario, double time) =>
        ModelAgreement.Find(Calculator, Choices, scenario.Patient, PredictionAt(scenario, time).Models, [time]);

    /// <summary>The notices on a model's whole curves, or on the patient if <paramref name="model"/> is null.</summary>
    public IEnumerable<Notice> Notices(Model? model) => Merged(scenario => NoticesOf(scenario.Prediction, model));

    public IEnumerable<Notice> NoticesAt(Model model, double time) =>
        model.Answers(time) ? Merged(scenario => NoticesOf(PredictionAt(scenario, time), model)) : [];

    /// <summary>
    /// Disagreements are left to <see cref="SecondOpinion"/>, which has the page's words for them. That a curve after
    /// an onset lacks year 0 needs no notice, since the form cannot ask for that year.
    /// </summary>
    private static IEnumerable<Notice> NoticesOf(Prediction prediction, Model? model)
    {
        bool IsAboutYearZero(Notice notice) =>
            notice.Code == Notice.OutsideFollowUp && model?.PredictionWindow is not null;

        var notices = prediction.Notices.Where(notice => notice.Model == model?.Name);
        return notices.Where(notice => notice.Code != Notice.ModelsDisagree && !IsAboutYearZero(notice));
    }

    private static string Describe(Covariate covariate, double value)
    {
        var title = Prose.Lower(covariate.Title);
        if (IsNotGiven(covariate, value))
        {
            return $"without {title}";
        }

        var level = covariate.Describe(value);
        var isGiven = IsWithOrWithout(covariate) && Prose.SameName(level, "yes");
        return isGiven ? $"with {title}" : $"{title} {Wording.Level(level)}";
    }

    private static bool IsWithOrWithout(Covariate covariate) => covariate.Treatment || covariate.Onset;

    private static bool IsNotGiven(Covariate covariate, double value) =>
        IsWithOrWithout(covariate) && Wording.MeansWithout(covariate.Describe(value));

    private int CountNotGiven(Scenario scenario) =>
        varied.Count(k => IsNotGiven(Calculator.Covariates[k], scenario.Patient.Values[k]));

    private bool CanAnswer(Model model)
    {
        var reachesYearsSurvived = Survived == 0 || model.Answers(Survived);
        return reachesYearsSurvived && Scenarios.All(scenario => scenario.Patient.Suits(model));
    }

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

    private Prediction PredictionAt(Scenario scenario, double time)
    {
        var key = (scenario.Index, time);
        if (!predictions.TryGetValue(key, out var prediction))
        {
            prediction = Predictor.Predict(Calculator, scenario.Patient, [time]);
            predictions[key] = prediction;
        }

        return prediction;
    }
}
