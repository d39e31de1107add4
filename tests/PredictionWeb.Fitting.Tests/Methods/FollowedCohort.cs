using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

internal sealed record Change(double Time, double Value);

/// <summary>A patient whose marker is measured again at visits, and who may relapse. NaN is a gap.</summary>
internal sealed record FollowedPatient(
    double Entry,
    double Exit,
    int Cause,
    double Age,
    double Marker,
    Change[] Visits,
    Change[] Relapse
)
{
    /// <summary>Age, marker and relapse as they were known at a time.</summary>
    public double[] KnownAt(double time) =>
        [Age, Visits.LastOrDefault(visit => visit.Time <= time)?.Value ?? Marker, Relapse.Count(at => at.Time <= time)];
}

/// <summary>
/// Made-up patients with delayed entry, visits and an onset. Times are whole quarters, so many are tied.
/// </summary>
internal sealed record FollowedCohort(FollowedPatient[] Patients)
{
    private static readonly Outcome Outcome = new([new("cancer", "cancer"), new("other", "other")], "alive");
    private static readonly Covariate Age = new() { Name = "age", Type = CovariateType.Number };
    private static readonly Covariate Marker = Age with { Name = "marker", Updated = true };
    private static readonly Covariate Relapse = new()
    {
        Name = "relapse",
        Type = CovariateType.Category,
        Levels = ["no", "yes"],
        Onset = true,
    };

    public static LandmarkOptions Options { get; } =
        new()
        {
            Name = "m",
            Covariates = ["age", "marker", "relapse"],
            Window = 3,
            Landmarks = [0, 1, 2, 2.5, 4],
        };

    public static FollowedCohort Random(int seed, int patients, double missing = 0)
    {
        var random = new SeededRandom(seed);
        double Quarters(double years) => Math.Ceiling(4 * years) / 4;
        double Wait(double mean) => Quarters(-mean * Math.Log(random.NextDouble()));
        double OrGap(double value) => random.NextDouble() < missing ? double.NaN : value;

        FollowedPatient Draw(int _)
        {
            var age = random.Next(40, 86);
            var relapse = Wait(6);
            var cancerDeath = Math.Min(Wait(30), relapse + Wait(3));
            double[] times =
            [
                Quarters(2 + 12 * random.NextDouble()),
                cancerDeath,
                Wait(20 * Math.Exp((62 - age) / 20.0)),
            ];
            var exit = times.Min();
            var entry = Quarters(Math.Max(2 * random.NextDouble() - 1, 0) * exit) - 0.25;
            var visitTimes = Enumerable.Range(0, 4).Select(_ => Wait(3)).Where(time => time < exit).Distinct().Order();
            return new(
                Math.Max(entry, 0),
                exit,
                Array.IndexOf(times, exit),
                OrGap(age),
                OrGap(age / 20.0 + random.NextDouble()),
                [.. visitTimes.Select(time => new Change(time, age / 20.0 + random.NextDouble()))],
                relapse < exit ? [new(relapse, 1)] : []
            );
        }

        return new([.. Enumerable.Range(0, patients).Select(Draw)]);
    }

    public FollowedCohort With(Func<FollowedPatient, FollowedPatient> change) => new([.. Patients.Select(change)]);

    public Cohort Cohort(bool tuned = false)
    {
        double[] Column(Func<FollowedPatient, double> value) => [.. Patients.Select(value)];
        Variable[] variables =
        [
            new(Age, Column(patient => patient.Age)),
            new(Marker, Column(patient => patient.Marker)) { History = HistoryOf(patient => patient.Visits) },
            new(Relapse, Column(_ => 0)) { History = HistoryOf(patient => patient.Relapse) },
        ];
        var causes = Array.ConvertAll(Patients, patient => patient.Cause);
        var exits = Column(patient => patient.Exit);
        var cohort = Cohorts.Cohort.Create(exits, causes, Outcome, variables, entry: Column(patient => patient.Entry));
        return tuned ? CovariateCoding.Tuned(cohort) : cohort;
    }

    public FollowedFit Fit(LandmarkOptions options)
    {
        var cohort = Cohort(options.IsTuned);
        var fit = options.Fit(cohort, FitContext.Default);
        return new(cohort, (LandmarkModel)fit.Model, fit.Notices);
    }

    private History HistoryOf(Func<FollowedPatient, Change[]> changesOf)
    {
        var first = new int[Patients.Length + 1];
        for (var i = 0; i < Patients.Length; i++)
        {
            first[i + 1] = first[i] + changesOf(Patients[i]).Length;
        }

        Change[] all = [.. Patients.SelectMany(changesOf)];
        return new(first, Array.ConvertAll(all, change => change.Time), Array.ConvertAll(all, change => change.Value));
    }
}

internal sealed record FollowedFit(Cohort Cohort, LandmarkModel Model, IReadOnlyList<Inference.Notice> Notices)
{
    public Patient Patient(double relapse) => new(Cohort.Covariates, [70, 4, relapse]);

    public Dictionary<string, Curve> Predict(double relapse, params double[] times) =>
        Model.Predict(Patient(relapse), times, []);

    /// <summary>Every estimate and limit for one patient.</summary>
    public double[] Figures() =>
        [.. Predict(relapse: 1, 1, 3.3).Values.SelectMany(curve => curve.Estimate.Concat(curve.Lower!))];
}
