using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>One scenario with its whole curves. <c>Name</c> says how it differs from the others, and is empty if it is alone.</summary>
public sealed record Scenario(int Index, string Name, Patient Patient, Prediction Prediction)
{
    public string Letter => Consultation.Letter(Index);

    public string Label => $"{Letter}: {Name}";

    public string Colour => Palette.Scenario(Index);

    public Stroke Stroke => (Stroke)Index;
}

/// <summary>The predictions for a complete consultation, fixed at the moment it was made.</summary>
public sealed class Outlook
{
    private readonly Dictionary<
        (int Scenario, string Model, double Time),
        (Dictionary<string, Curve> Curves, List<Notice> Notices)
    > points = [];

    private Outlook(Consultation consultation, Patient[] patients)
    {
        (Calculator, Choices, Horizon, Survived) = (
            consultation.Calculator,
            consultation.Choices,
            consultation.Horizon,
            consultation.Survived
        );
        int[] varied =
        [
            .. Enumerable
                .Range(0, Calculator.Covariates.Length)
                .Where(k => patients.DistinctBy(patient => patient.Values[k]).Count() > 1),
        ];
        Scenarios =
        [
            .. patients.Select(
                (patient, index) =>
                    new Scenario(
                        index,
                        patients.Length == 1 ? "" : Name(patient, varied, index),
                        patient,
                        Predictor.Predict(Calculator, patient, surfaces: index == consultation.Active)
                    )
            ),
        ];
        Active = Scenarios[consultation.Active];
        Reference = Scenarios.MaxBy(scenario =>
            varied.Count(k =>
                Calculator.Covariates[k].Treatment
                && Wording.MeansWithout(Calculator.Covariates[k].Describe(scenario.Patient.Values[k]))
            )
        )!;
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
        Patient[] patients =
        [
            .. consultation.Scenarios.Select((_, index) => consultation.Patient(index)).OfType<Patient>(),
        ];
        return patients.Length == consultation.Scenarios.Count ? new(consultation, patients) : null;
    }

    public Point? At(Scenario scenario, Model model, string curve, double time) =>
        model.Answers(time) ? Point.Of(Evaluated(scenario, model, time).Curves.GetValueOrDefault(curve), time) : null;

    /// <summary>A scenario's value minus the reference's, with an interval from the joint covariance.</summary>
    public Point? Difference(Scenario scenario, Model model, string curve, double time) =>
        Point.Of(Predictor.Difference(model, curve, Reference.Patient, scenario.Patient, [time]), time);

    /// <summary>The notices on a model's whole curves, or on the patient if <paramref name="model"/> is null.</summary>
    public IEnumerable<Notice> Notices(Model? model) =>
        Named(scenario => scenario.Prediction.Notices.Where(notice => notice.Model == model?.Name));

    public IEnumerable<Notice> NoticesAt(Model model, double time) =>
        !model.Answers(time)
            ? []
            : Named(scenario =>
                Evaluated(scenario, model, time)
                    .Notices.Concat(
                        scenario.Prediction.Notices.Where(notice =>
                            notice.Model == model.Name && notice.Code == Notice.Inconsistent
                        )
                    )
            );

    /// <summary>A notice that does not hold for every scenario names those for which it does.</summary>
    private IEnumerable<Notice> Named(Func<Scenario, IEnumerable<Notice>> noticesOf) =>
        from scenario in Scenarios
        from notice in noticesOf(scenario).Distinct()
        group scenario.Letter by notice into same
        select same.Count() == Scenarios.Length
            ? same.Key
            : same.Key with
            {
                Message = $"Scenario {Prose.List(same)}: {same.Key.Message}",
            };

    private (Dictionary<string, Curve> Curves, List<Notice> Notices) Evaluated(
        Scenario scenario,
        Model model,
        double time
    )
    {
        if (!points.TryGetValue((scenario.Index, model.Name, time), out var found))
        {
            var notices = new List<Notice>();
            points[(scenario.Index, model.Name, time)] = found = (
                model.Predict(scenario.Patient, [time], notices),
                notices
            );
        }

        return found;
    }

    private string Name(Patient patient, int[] varied, int index) =>
        varied.Length == 0
            ? index == 0
                ? "as entered"
                : "no different yet"
            : string.Join(
                ", ",
                varied.Select(k =>
                {
                    var (covariate, value) = (
                        Calculator.Covariates[k],
                        Calculator.Covariates[k].Describe(patient.Values[k])
                    );
                    return covariate.Treatment && Wording.MeansWithout(value)
                            ? $"without {Prose.Lower(covariate.Title)}"
                        : covariate.Treatment && Prose.SameName(value, "yes") ? $"with {Prose.Lower(covariate.Title)}"
                        : $"{Prose.Lower(covariate.Title)} {Wording.Level(value)}";
                })
            );
}
