using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Delayed entry, a relapse as an onset, and a model by cause. Constant hazards give the truth in closed
/// form. With a relapse the supermodel only approximates it, because a patient may relapse within the window.
/// </summary>
internal static class FollowUpScenarios
{
    private const int Patients = 1000;
    private const double LongestFollowUp = 20;
    private const double LatestEntry = 6;
    private const double Window = 5;
    private const double OtherCauseRate = 0.04;
    private const double RelapseRate = 0.06;
    private const double HazardRatioOfRelapse = 3;

    private static readonly Outcome Outcome = new([new("cancer", "cancer"), new("other", "other")], "alive");
    private static readonly Covariate Age = new() { Name = "age", Type = CovariateType.Number };
    private static readonly Covariate Relapse = new()
    {
        Name = "relapse",
        Type = CovariateType.Category,
        Levels = ["no", "yes"],
        Onset = true,
    };

    /// <summary>The patients who are judged. Age is in standard deviations.</summary>
    private static readonly JudgedPatient[] ByAge = [new("younger", Age: -1), new("older", Age: 1)];
    private static readonly JudgedPatient[] ByRelapse = [new("noRelapse", Age: 0), new("relapse", Age: 0, Relapse: 1)];

    public static Scenario[] All(LandmarkOptions usual)
    {
        var byAge = usual with { Covariates = [Age.Name], Window = Window };
        var byCause = byAge with { ByCause = true };
        var withRelapse = byAge with { Covariates = [Age.Name, Relapse.Name] };
        var incidence = CurveId.DynamicCif(Outcome.Causes[0].Name);
        return
        [
            Create("delayed entry", byAge, CurveId.DynamicSurvival, Survival, LatestEntry),
            Create("onset", withRelapse, CurveId.DynamicSurvival, SurvivalWithRelapse),
            Create("by cause", byCause, incidence, CancerIncidence),
        ];
    }

    private static double CancerRate(double age) => 0.05 * Math.Exp(0.4 * age);

    private static double DeathRate(double age, double relapse) =>
        CancerRate(age) * Math.Pow(HazardRatioOfRelapse, relapse) + OtherCauseRate;

    private static double Survival(JudgedPatient patient) =>
        Math.Exp(-Window * DeathRate(patient.Age, patient.Relapse));

    private static double CancerIncidence(JudgedPatient patient) =>
        (1 - Survival(patient)) * CancerRate(patient.Age) / DeathRate(patient.Age, relapse: 0);

    /// <summary>
    /// A patient without a relapse is alive at the end of the window either without one or after one.
    /// </summary>
    private static double SurvivalWithRelapse(JudgedPatient patient)
    {
        var afterRelapse = Survival(patient with { Relapse = 1 });
        if (patient.Relapse > 0)
        {
            return afterRelapse;
        }

        var leavingRate = DeathRate(patient.Age, relapse: 0) + RelapseRate;
        var unchanged = Math.Exp(-Window * leavingRate);
        return unchanged
            + RelapseRate * (afterRelapse - unchanged) / (leavingRate - DeathRate(patient.Age, relapse: 1));
    }

    private static Scenario Create(
        string name,
        LandmarkOptions options,
        CurveId curve,
        Func<JudgedPatient, double> truth,
        double latestEntry = 0
    )
    {
        var hasRelapses = options.Covariates.Contains(Relapse.Name);
        var judged = hasRelapses ? ByRelapse : ByAge;
        double[] times = hasRelapses ? [1, 2.25, 5] : [0, 2.25, 5];
        var estimands =
            from patient in judged
            from s in times
            select new Estimand($"{patient.Name}({Prose.Number(s)})", truth(patient));

        IEnumerable<Attempt> Repeat(SeededRandom random, FitContext context)
        {
            var cohort = Sample(random, hasRelapses, latestEntry);
            var model = options.Fit(cohort, context).Model;
            return from patient in judged
                let curves = model.Predict(new(cohort.Covariates, [patient.Age, patient.Relapse]), times, [])
                from point in Enumerable.Range(0, times.Length)
                select Attempt.Of(curves[curve.Name], point, truth(patient));
        }

        return new($"{name}, {Patients} patients", [.. estimands], Repeat);
    }

    /// <summary>Patients who die or are censored before their entry are never seen.</summary>
    private static Cohort Sample(Random random, bool hasRelapses, double latestEntry)
    {
        var seen = new List<DrawnPatient>();
        while (seen.Count < Patients)
        {
            var patient = Draw(random, hasRelapses, latestEntry);
            if (patient.Entry < patient.Exit)
            {
                seen.Add(patient);
            }
        }

        var firstChange = new int[Patients + 1];
        var relapses = new List<double>();
        foreach (var (index, patient) in seen.Index())
        {
            if (patient.Relapse < patient.Exit)
            {
                relapses.Add(patient.Relapse);
            }

            firstChange[index + 1] = relapses.Count;
        }

        var history = new History(firstChange, [.. relapses], Vectors.Filled(relapses.Count, 1));
        Variable[] variables =
        [
            new(Age, [.. seen.Select(patient => patient.Age)]),
            new(Relapse, new double[Patients]) { History = history },
        ];
        double[] exits = [.. seen.Select(patient => patient.Exit)];
        double[] entries = [.. seen.Select(patient => patient.Entry)];
        return Cohort.Create(exits, [.. seen.Select(patient => patient.Cause)], Outcome, variables, entry: entries);
    }

    /// <summary>
    /// Half of the patients would enter late, at a uniform time up to <paramref name="latestEntry"/>.
    /// </summary>
    private static DrawnPatient Draw(Random random, bool hasRelapses, double latestEntry)
    {
        var age = Normal.Sample(random, 0, 1);
        var relapse = hasRelapses ? Exponential.Sample(random, RelapseRate) : double.PositiveInfinity;
        var cancerDeath = Exponential.Sample(random, CancerRate(age));
        if (relapse < cancerDeath)
        {
            cancerDeath = relapse + Exponential.Sample(random, HazardRatioOfRelapse * CancerRate(age));
        }

        double[] timeByCause =
        [
            LongestFollowUp * random.NextDouble(),
            cancerDeath,
            Exponential.Sample(random, OtherCauseRate),
        ];
        var entry = Math.Max(2 * random.NextDouble() - 1, 0) * latestEntry;
        var exit = timeByCause.Min();
        return new(age, relapse, entry, exit, Cause: Array.IndexOf(timeByCause, exit));
    }

    private sealed record JudgedPatient(string Name, double Age, double Relapse = 0);

    private sealed record DrawnPatient(double Age, double Relapse, double Entry, double Exit, int Cause);
}
