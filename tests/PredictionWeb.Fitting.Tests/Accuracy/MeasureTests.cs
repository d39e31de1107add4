using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Fitting.Tests.Judging;

public class MeasureTests
{
    // At year 2 the competing event leaves first, so one of four is censored and G falls to 3/4.
    // At a horizon of 4 the weights are 1, 0, 1, 4/3, 4/3, 4/3, and the first and fourth patients are the cases.
    private static readonly (double Time, int Cause, double Risk)[] Six =
    [
        (1, 1, 0.8),
        (2, 0, 0.5),
        (2, 2, 0.6),
        (3, 1, 0.4),
        (5, 0, 0.4),
        (6, 1, 0.2),
    ];

    [Fact]
    public void The_weights_make_up_for_the_censored() =>
        Assert.Equal([1, 0, 1, 4.0 / 3, 4.0 / 3, 4.0 / 3], Known(Six, 1, 4).Weight, (a, b) => Math.Abs(a - b) < 1e-14);

    [Fact]
    public void A_risk_is_measured_as_by_hand()
    {
        var measures = Measure(Times(5, Six), 1, 4, Quantity.Risk);
        Assert.Equal(7.0 / 18, measures.Observed!.Estimate, 1e-12);
        Assert.Equal(2.9 / 6, measures.Expected!.Estimate, 1e-12);
        Assert.Equal(70.0 / 87, measures.ObservedOverExpected!.Estimate, 1e-12);

        // The first case beats all controls, of weight 11/3. The second loses to one, ties with one and beats one: 4/3 × (2/3 + 4/3).
        Assert.Equal(57.0 / 77, measures.Auc!.Estimate, 1e-12);

        // (0.2² + 0.6² + 4/3 × (0.6² + 0.4² + 0.2²)) / 6, against 7/18 × 11/18.
        Assert.Equal(43.0 / 225, measures.Brier!.Estimate, 1e-12);
        Assert.Equal(1 - 43.0 / 225 / (77.0 / 324), measures.ScaledBrier!.Estimate, 1e-12);

        // The first case wins its 5 pairs. The second wins 1½ of 2 that weigh 16/9, and loses one of 4/3 to the competing event.
        Assert.Equal(69.0 / 89, measures.CIndex!.Estimate, 1e-12);
    }

    [Fact]
    public void Time_lost_is_measured_as_by_hand()
    {
        // The cases lose 3 years and 1: (|3 - 0.8| + 0.6 + 4/3 × (|1 - 0.4| + 0.4 + 0.2)) / 6.
        var measures = Measure(Times(5, Six), 1, 4, Quantity.TimeLost);
        Assert.Equal(13.0 / 18, measures.Observed!.Estimate, 1e-12);
        Assert.Equal(4.4 / 6, measures.PredictionError!.Estimate, 1e-12);
        Assert.Equal(69.0 / 89, measures.CIndex!.Estimate, 1e-12);
        Assert.Null(measures.Brier);
    }

    [Fact]
    public void An_event_at_the_horizon_is_a_case_and_any_cause_counts_when_none_is_named()
    {
        Assert.Equal([1, 0, 0, 1, 0, 0], Known(Six, 1, 3).Case);
        Assert.Equal([1, 0, 1, 1, 0, 0], Known(Six, null, 3 - 1e-12).Case);
    }

    [Fact]
    public void A_study_that_closes_at_the_horizon_is_judged_there_but_not_later()
    {
        (double, int, double)[] closing = [(1, 1, 0.5), (5, 1, 0.5), (5, 0, 0.5), (5, 0, 0.5)];
        Assert.Equal(0.5, Measure(closing, 1, 5, Quantity.Risk).Observed!.Estimate, 1e-12);
        Assert.False(Known(closing, 1, 5.1).IsFollowed);
    }

    [Fact]
    public void Net_benefit_is_as_by_hand()
    {
        var rows = Times(20, Six);
        double[] risk = [.. rows.Select(row => row.Risk)];
        var curve = RiskGroups.Decision(Known(rows, 1, 4), risk, new(risk), 4)!;

        // At 25% all but the last are acted on: true positives weigh 7/3, and so do false ones, which count a third.
        var point = Array.IndexOf(curve.Thresholds, 0.25);
        Assert.Equal((7.0 / 3 - 7.0 / 9) / 6, curve.NetBenefit[point], 1e-12);
        Assert.Equal(7.0 / 18 - 11.0 / 54, curve.TreatAll[point], 1e-12);
    }

    [Fact]
    public void Calibration_groups_hold_enough_events_and_never_split_equal_predictions()
    {
        // The lowest group has 2 events only, so it joins the next: 12 of 100 against a mean prediction of 0.15.
        static IEnumerable<(double, int, double)> Group(double risk, int events) =>
            Enumerable.Range(0, 50).Select(i => i < events ? (1.0, 1, risk) : (9.0, 0, risk));
        (double Time, int Cause, double Risk)[] rows =
        [
            .. Group(0.1, 2).Concat(Group(0.2, 10)).Concat(Group(0.7, 30)).Order(),
        ];
        double[] risks = [.. rows.Select(row => row.Risk)];
        var plot = RiskGroups.Calibration(Known(rows, 1, 5), risks, new(risks), Quantity.Risk, 5)!;
        Assert.Equal([0.15, 0.7, 0.12, 0.6], [.. plot.Predicted, .. plot.Observed], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_fast_sums_equal_a_count_of_every_pair_on_heavily_tied_data(int seed)
    {
        const double Horizon = 6;
        var random = new SeededRandom(seed);
        (double Time, int Cause, double Risk)[] rows =
        [
            .. Enumerable
                .Range(0, 150)
                .Select(_ => ((double)random.Next(1, 10), random.Next(3), random.Next(8) / 8.0))
                .Order(),
        ];
        double[] time = [.. rows.Select(row => row.Time)];
        int[] cause = [.. rows.Select(row => row.Cause)];
        var g = new CensoringCurve(time, cause);
        double Share(Func<(double Time, int Cause, double Risk), (double Time, int Cause, double Risk), double> partner)
        {
            var pairs = (
                from i in rows
                where i.Cause == 1 && i.Time <= Horizon
                from j in rows
                select (Weight: partner(i, j) / g.Before(i.Time), Sign: Math.Sign(i.Risk - j.Risk))
            ).ToList();
            return pairs.Sum(pair => pair.Weight * (pair.Sign + 1) / 2) / pairs.Sum(pair => pair.Weight);
        }

        var measures = Measure(rows, 1, Horizon, Quantity.Risk);
        Assert.Equal(
            Share(
                (_, j) =>
                    j.Time > Horizon ? 1 / g.At(Horizon)
                    : j.Cause == 2 ? 1 / g.Before(j.Time)
                    : 0
            ),
            measures.Auc!.Estimate,
            1e-12
        );
        Assert.Equal(
            Share(
                (i, j) =>
                    j.Time > i.Time ? 1 / g.At(i.Time)
                    : j.Cause == 2 ? 1 / g.Before(j.Time)
                    : 0
            ),
            measures.CIndex!.Estimate,
            1e-12
        );
        Assert.Equal(
            AalenJohansen.Incidence(time, cause, 2, [Horizon])[0].Estimate[0],
            measures.Observed!.Estimate,
            1e-12
        );
    }

    internal static PointAccuracy Measure(
        (double Time, int Cause, double Risk)[] rows,
        int? interest,
        double horizon,
        Quantity quantity
    )
    {
        double[] predicted = [.. rows.Select(row => row.Risk)];
        return PointAccuracy.Of(Known(rows, interest, horizon), predicted, new(predicted), quantity);
    }

    /// <summary>Copies change no estimate, and give the five cases without which patients are not compared.</summary>
    internal static (double Time, int Cause, double Risk)[] Times(int copies, (double, int, double)[] rows) =>
        [.. rows.SelectMany(row => Enumerable.Repeat(row, copies))];

    private static KnownOutcomes Known((double Time, int Cause, double Risk)[] rows, int? interest, double horizon) =>
        new([.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Cause)], interest, horizon);
}
