using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Fitting.Tests.Judging;

public class DelayedEntryTests
{
    private const double Horizon = 5;

    [Fact]
    public void The_observed_curves_count_only_the_patients_under_observation()
    {
        // Under observation at years 1, 2 and 3 are 3, 2 and 3 patients: one who enters at 2 is not at risk at 2.
        double[] time = [1, 2, 3, 4, 5];
        int[] cause = [1, 2, 1, 0, 0];
        double[] entry = [0, 0, 0, 2, 2.5];

        var survival = KaplanMeier.At(new(time, cause, entry), [1, 2, 3]).Estimate;
        var incidence = AalenJohansen.Incidence(time, cause, causes: 2, [3], entry);

        Assert.Equal([2 / 3.0, 1 / 3.0, 2 / 9.0], survival, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(1 / 3.0 + 1 / 9.0, incidence[0].Estimate[0], 1e-12);
        Assert.Equal(1 / 3.0, incidence[1].Estimate[0], 1e-12);
    }

    [Fact]
    public void The_censoring_curve_counts_only_the_patients_under_observation()
    {
        var censoring = new CensoringCurve([1, 3, 4], [0, 1, 1], entry: [0, 0, 2]);

        Assert.Equal(0.5, censoring.At(1));
    }

    [Fact]
    public void Every_measure_of_a_truncated_and_censored_sample_estimates_that_of_the_whole_population()
    {
        var population = Population(seed: 1, count: 20_000);
        var whole = Measures([.. population.Select(patient => patient with { Entry = 0 })]);
        var observed = Observed(population);

        var weighted = Measures(observed);
        var naive = Measures([.. observed.Select(patient => patient with { Entry = 0 })]);

        Assert.All(whole.Zip(weighted), pair =>
            Assert.Equal(pair.First.Estimate, pair.Second.Estimate, tolerance: 3 * pair.Second.Se)
        );
        Assert.True(whole[0].Estimate - naive[0].Estimate > 0.05, "Ignoring entry must matter, or this shows nothing.");
    }

    [Fact]
    public void The_standard_errors_agree_with_the_jackknife()
    {
        var patients = Observed(Population(seed: 2, count: 600));
        var leftOut = patients.Select((_, omitted) => Measures([.. patients.Where((_, i) => i != omitted)])).ToList();

        foreach (var (index, measure) in Measures(patients).Index())
        {
            var mean = leftOut.Average(measures => measures[index].Estimate);
            var jackknife = Math.Sqrt(leftOut.Sum(measures => Math.Pow(measures[index].Estimate - mean, 2)));
            Assert.InRange(measure.Se / jackknife, 0.95, 1.02);
        }
    }

    [Fact]
    public void A_curve_that_falls_to_zero_before_others_enter_gives_no_measures() =>
        Assert.False(new KnownOutcomes([1, 4, 9], [1, 1, 0], null, Horizon, entry: [0, 2, 2]).IsFollowed);

    /// <summary>Times are in whole months, so that entries, events and censorings are often tied.</summary>
    private static Followed[] Population(int seed, int count)
    {
        var random = new SeededRandom(seed);
        static double InMonths(double years) => Math.Ceiling(12 * years) / 12;
        Followed Draw()
        {
            var rate = 0.03 + 0.3 * random.NextDouble();
            var ofInterest = -Math.Log(random.NextDouble()) / rate;
            var competing = -Math.Log(random.NextDouble()) / 0.05;
            var entry = Math.Max(InMonths(6 * random.NextDouble() - 2), 0);
            var closing = entry + InMonths(12 * random.NextDouble());
            var time = InMonths(Math.Min(ofInterest, competing));
            return new(entry, time, ofInterest < competing ? 1 : 2, 1 - Math.Exp(-Horizon * rate), InMonths(closing));
        }

        return [.. Enumerable.Range(0, count).Select(_ => Draw())];
    }

    private static Followed[] Observed(Followed[] population)
    {
        static Followed Censored(Followed patient) =>
            patient.Closing < patient.Time ? patient with { Time = patient.Closing, Cause = 0 } : patient;
        return [.. population.Where(patient => patient.Entry < patient.Time).Select(Censored)];
    }

    private static Measurement[] Measures(Followed[] patients)
    {
        var sorted = patients.OrderBy(patient => patient.Time).ToArray();
        var time = Array.ConvertAll(sorted, patient => patient.Time);
        var cause = Array.ConvertAll(sorted, patient => patient.Cause);
        var entry = Array.ConvertAll(sorted, patient => patient.Entry);
        var risk = Array.ConvertAll(sorted, patient => patient.Risk);
        var measured = PointAccuracy.Of(new(time, cause, 1, Horizon, entry), risk, new(risk), Quantity.Risk);
        return
        [
            measured.Observed!,
            measured.Expected!,
            measured.ObservedOverExpected!,
            measured.Auc!,
            measured.CIndex!,
            measured.Brier!,
            measured.ScaledBrier!,
            measured.Slope!,
        ];
    }

    private sealed record Followed(double Entry, double Time, int Cause, double Risk, double Closing);
}
