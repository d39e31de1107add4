using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>What a prediction is: the risk of the event by a horizon, the years lost to it by then, or only a ranking of patients.</summary>
public enum Quantity
{
    Risk,
    TimeLost,
    Rank,
}

/// <summary>The measures at one horizon (van Geloven et al., BMJ 2022;377:e069249). Their intervals take the predictions as fixed.</summary>
public sealed record PointAccuracy(int Cases)
{
    /// <summary>With fewer cases or controls than this, a comparison of the two has no usable standard error.</summary>
    public const int FewestCompared = 5;

    public Measurement? Observed { get; private init; }

    public Measurement? Expected { get; private init; }

    public Measurement? ObservedOverExpected { get; private init; }

    public Measurement? Auc { get; private init; }

    public Measurement? CIndex { get; private init; }

    public Measurement? Brier { get; private init; }

    public Measurement? ScaledBrier { get; private init; }

    public Measurement? PredictionError { get; private init; }

    public static bool CanCompare(KnownOutcomes known) => Math.Min(known.Cases, known.Controls) >= FewestCompared;

    public static PointAccuracy Of(KnownOutcomes known, double[] predicted, Ranking ranking, Quantity quantity)
    {
        var ranked = new PointAccuracy(known.Cases)
        {
            Auc = CanCompare(known) && quantity != Quantity.TimeLost ? Discrimination.Auc(known, ranking) : null,
            CIndex = CanCompare(known) ? Discrimination.CIndex(known, ranking) : null,
        };
        if (quantity == Quantity.Rank)
        {
            return ranked;
        }

        var actual = quantity == Quantity.Risk ? known.Case : known.TimeLost();
        var (observed, influence) = known.Mean(actual);
        var calibrated = ranked.WithMeans(known, predicted, observed, influence, quantity);
        if (quantity == Quantity.TimeLost)
        {
            var error = known.Mean(known.Each(i => Math.Abs(actual[i] - predicted[i])));
            return calibrated with
            {
                PredictionError = Measurement.Positive(error.Value, KnownOutcomes.StandardError(error.Influence)),
            };
        }

        var (brier, onBrier) = known.Mean(known.Each(i => (actual[i] - predicted[i]) * (actual[i] - predicted[i])));
        var variance = observed * (1 - observed);
        var unexplained = !CanCompare(known)
            ? null
            : Measurement.Positive(
                brier / variance,
                KnownOutcomes.StandardError(
                    known.Each(i => (onBrier[i] - brier / variance * (1 - 2 * observed) * influence[i]) / variance)
                )
            );
        return calibrated with
        {
            Brier = Measurement.Share(brier, KnownOutcomes.StandardError(onBrier)),
            ScaledBrier = unexplained is null
                ? null
                : new(1 - unexplained.Estimate, unexplained.Se, 1 - unexplained.Upper, 1 - unexplained.Lower),
        };
    }

    /// <summary>Where none or all had the event the standard error is 0, so the interval is the exact binomial one among those whose state is known.</summary>
    public static Measurement ObservedMean(KnownOutcomes known, double mean, double[] influence, Quantity quantity)
    {
        var (whole, unseen) = (quantity == Quantity.Risk ? 1 : known.Horizon, 1 - Math.Pow(0.025, 1.0 / known.Known));
        return mean == 0 ? new(0, 0, 0, whole * unseen)
            : known.Controls == 0 && quantity == Quantity.Risk ? new(1, 0, 1 - unseen, 1)
            : Measurement.Share(mean, KnownOutcomes.StandardError(influence), whole);
    }

    private PointAccuracy WithMeans(
        KnownOutcomes known,
        double[] predicted,
        double observed,
        double[] influence,
        Quantity quantity
    )
    {
        var (seen, expected) = (
            ObservedMean(known, observed, influence, quantity),
            Vectors.Sum(predicted) / known.Count
        );
        var onExpected = known.Each(i => (predicted[i] - expected) / known.Count);
        var ratio = observed / expected;
        return this with
        {
            Observed = seen,
            Expected = Measurement.Share(
                expected,
                KnownOutcomes.StandardError(onExpected),
                quantity == Quantity.Risk ? 1 : known.Horizon
            ),
            ObservedOverExpected =
                seen.Se == 0
                    ? new(seen.Estimate / expected, 0, seen.Lower / expected, seen.Upper / expected)
                    : Measurement.Positive(
                        ratio,
                        KnownOutcomes.StandardError(known.Each(i => (influence[i] - ratio * onExpected[i]) / expected))
                    ),
        };
    }
}
