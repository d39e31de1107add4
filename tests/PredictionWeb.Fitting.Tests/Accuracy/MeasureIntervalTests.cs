using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Validation;
using static PredictionWeb.Fitting.Tests.Judging.MeasureTests;

namespace PredictionWeb.Fitting.Tests.Judging;

public class MeasureIntervalTests
{
    private const double Horizon = 5;

    [Fact]
    public void The_standard_error_of_an_observed_risk_is_Greenwoods()
    {
        // S = 5/6 × 4/5 × 2/3, and the sum of d / (n (n - d)) is 1/30 + 1/20 + 1/6.
        var observed = Measure(
            [(1, 1, 0.5), (2, 0, 0.5), (2, 1, 0.5), (3, 1, 0.5), (5, 0, 0.5), (6, 1, 0.5)],
            1,
            4,
            Quantity.Risk
        ).Observed!;
        Assert.Equal(4.0 / 9 * Math.Sqrt(0.25), observed.Se, 1e-12);
    }

    [Fact]
    public void With_no_events_the_interval_is_the_exact_binomial_one()
    {
        var measures = Measure(Times(10, [(9, 0, 0.2)]), 1, Horizon, Quantity.Risk);
        Assert.Equal((0, 0), (measures.Observed!.Estimate, measures.Observed.Lower));
        Assert.Equal(0.3085, measures.Observed.Upper, 1e-4);
        Assert.Equal(0.3085 / 0.2, measures.ObservedOverExpected!.Upper, 1e-3);
        Assert.Null(measures.Auc);
    }

    [Fact]
    public void Each_standard_error_is_that_of_the_infinitesimal_jackknife()
    {
        // Among many copies of a cohort, leaving one patient out is an infinitesimal change, and it changes the
        // censoring curve too.
        const int Copies = 100;
        (double, int, double)[] rows =
        [
            .. Draw(new(1), 60).Select(row => (Math.Ceiling(row.Time), row.Cause, Math.Round(row.Risk, 1))),
        ];
        var many = Times(Copies, rows);
        var once = All(rows);
        var without = rows.Select((_, i) => All([.. many[..(i * Copies)], .. many[(i * Copies + 1)..]])).ToList();
        Assert.All(once.Index(), measure =>
            Assert.Equal(
                1,
                Copies
                    * Math.Sqrt(without.Sum(left => Math.Pow(left[measure.Index].Estimate - measure.Item.Estimate, 2)))
                    / measure.Item.Se,
                0.002
            )
        );
    }

    [Fact]
    public void Each_interval_covers_the_value_of_a_huge_uncensored_cohort()
    {
        const int Repeats = 1000;
        var truth = All(Draw(new(1), 200_000, censored: false));
        var repeats = Enumerable.Range(0, Repeats).Select(repeat => All(Draw(new(2, repeat), 400))).ToList();
        Assert.All(truth.Index(), measure =>
            Assert.InRange(
                repeats.Count(sampled =>
                    sampled[measure.Index].Lower <= measure.Item.Estimate
                    && measure.Item.Estimate <= sampled[measure.Index].Upper
                ) / (double)Repeats,
                0.925,
                0.975
            )
        );
    }

    private static Measurement[] All((double, int, double)[] rows)
    {
        var risk = Measure(rows, 1, Horizon, Quantity.Risk);
        var lost = Measure(rows, 1, Horizon, Quantity.TimeLost);
        return
        [
            risk.Observed!,
            risk.Expected!,
            risk.ObservedOverExpected!,
            risk.Auc!,
            risk.CIndex!,
            risk.Brier!,
            risk.ScaledBrier!,
            lost.Observed!,
            lost.ObservedOverExpected!,
            lost.PredictionError!,
        ];
    }

    /// <summary>Two causes, half censored by year 5, and a prediction that forgets the second cause.</summary>
    private static (double Time, int Cause, double Risk)[] Draw(
        SeededRandom random,
        int patients,
        bool censored = true
    ) =>
        [
            .. Enumerable
                .Range(0, patients)
                .Select(_ =>
                {
                    var hazard = 0.03 * Math.Exp(2.5 * random.NextDouble());
                    double[] times =
                    [
                        censored ? 10 * random.NextDouble() : 99,
                        -Math.Log(random.NextDouble()) / hazard,
                        -Math.Log(random.NextDouble()) / 0.05,
                    ];
                    return (times.Min(), Array.IndexOf(times, times.Min()), 1 - Math.Exp(-Horizon * hazard));
                })
                .Order(),
        ];
}
