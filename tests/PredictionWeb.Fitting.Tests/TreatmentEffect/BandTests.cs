using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.TreatmentEffect;

public class BandTests
{
    [Fact]
    public void Independent_times_give_the_critical_value_of_Sidak() =>
        Assert.Equal(2.7996, NormalMaximum.CriticalValue(Matrix.Identity(10), 1, default), 0.04);

    [Fact]
    public void Times_that_move_together_give_the_pointwise_value_and_one_without_variance_is_ignored() =>
        Assert.InRange(
            NormalMaximum.CriticalValue(
                [
                    [0, 0, 0],
                    [0, 1, 2],
                    [0, 2, 4],
                ],
                1,
                default
            ),
            1.9599,
            2
        );

    [Fact]
    public void Spans_end_where_the_line_crosses_zero()
    {
        Assert.Equal([new Interval(1, 1.25), new(3.5, 5)], SimultaneousBand.Spans([1, 2, 3, 4, 5], [1, -3, -1, 1, 2]));
        Assert.Empty(SimultaneousBand.Spans([1, 2], [0, -1]));
    }

    [Fact]
    public void The_spans_are_told_in_words()
    {
        static string Told(params EffectSpan[] spans) => EffectWording.Spans(new(2.5, [1, 10], [], [], [], [], spans));
        Assert.StartsWith("At no time from 1 to 10 years", Told());
        Assert.Equal(
            "The treated had clearly lost less time throughout the span examined, from 1 to 10 years.",
            Told(new EffectSpan(1, 10, Favoured.Treated))
        );
        Assert.StartsWith(
            "The treated had clearly lost more time from 1 to 2.5 years and less time from 6 to 10 years. At other times",
            Told(new(1, 2.5, Favoured.Control), new(6, 10, Favoured.Treated))
        );
    }

    [Fact]
    public void Thinning_the_event_times_leaves_the_maximum_as_it_was()
    {
        var (arms, propensity) = TreatedCohort.Random(3, 1800, perYear: 1e6).Weighted();
        double[] all = [.. arms.EventTimes().Distinct().Skip(8)];
        var thinned = SimultaneousBand.Grid(arms.EventTimes(), new(all[0], all[^1]));
        Assert.True(all.Length > 2 * SimultaneousBand.MostTimes && thinned.Length <= SimultaneousBand.MostTimes);

        // The standardised error at every time is nearly that at a time that was kept.
        var covariance = Contrast.Of(arms, propensity, all).TimeLost.Covariance();
        var kept = Array.ConvertAll(thinned, time => Array.IndexOf(all, time));
        Assert.All(covariance.Index(), row =>
            Assert.InRange(
                kept.Max(at => row.Item[at] / Math.Sqrt(row.Item[row.Index] * covariance[at][at])),
                0.999,
                1 + 1e-9
            )
        );
    }

    [Fact]
    public void The_band_holds_the_pointwise_intervals_and_names_the_arm_that_it_favours()
    {
        var cohort = TreatedCohort.Random(4, 3000);
        var report = cohort.Study();
        Assert.All(report.Band.Lower.Zip(report.Pointwise.Adjusted.Lower!), pair =>
            Assert.True(pair.First < pair.Second)
        );
        var span = report.Band.ExcludesZero[^1];
        Assert.Equal((Favoured.Treated, report.Band.Times[^1]), (span.Favours, span.To));
        var mirrored = cohort.Study(treated: "0").Band.ExcludesZero[^1];
        Assert.Equal(Favoured.Control, mirrored.Favours);
        Assert.Equal(span.From, mirrored.From, 0.05);
    }
}
