namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// The measures at one horizon (van Geloven et al., BMJ 2022;377:e069249). Their intervals take the predictions as
/// fixed.
/// </summary>
public sealed record PointAccuracy(int Cases)
{
    /// <summary>With fewer cases or controls than this, a comparison of the two has no usable standard error.</summary>
    public const int FewestCompared = 5;

    /// <summary>The probability in each tail of a 95% interval.</summary>
    private const double TailProbability = 0.025;

    public Measurement? Observed { get; private init; }

    public Measurement? Expected { get; private init; }

    public Measurement? ObservedOverExpected { get; private init; }

    public Measurement? Auc { get; private init; }

    public Measurement? CIndex { get; private init; }

    public Measurement? Brier { get; private init; }

    public Measurement? ScaledBrier { get; private init; }

    public Measurement? Slope { get; private init; }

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

        var brier = BrierScore(known, predicted);
        return calibrated with
        {
            Brier = Measurement.Share(brier.Value, KnownOutcomes.StandardError(brier.Influence)),
            ScaledBrier = CanCompare(known) ? ScaledBrierOf(known, brier, (observed, influence)) : null,
            Slope = CanCompare(known) ? CalibrationSlope.Of(known, predicted) : null,
        };
    }

    public static (double Value, double[] Influence) BrierScore(KnownOutcomes known, double[] risk) =>
        known.Mean(known.Each(i => (known.Case[i] - risk[i]) * (known.Case[i] - risk[i])));

    /// <summary>
    /// Where none or all had the event the standard error is 0, so the interval is the exact binomial one among those
    /// whose state is known.
    /// </summary>
    public static Measurement ObservedMean(KnownOutcomes known, double mean, double[] influence, Quantity quantity)
    {
        var largest = LargestValue(known, quantity);
        var exactMargin = 1 - Math.Pow(TailProbability, 1.0 / known.Known);
        if (mean == 0)
        {
            return new(Estimate: 0, Se: 0, Lower: 0, Upper: largest * exactMargin);
        }

        var allHadEvent = known.Controls == 0 && quantity == Quantity.Risk;
        if (allHadEvent)
        {
            return new(Estimate: 1, Se: 0, Lower: 1 - exactMargin, Upper: 1);
        }

        return Measurement.Share(mean, KnownOutcomes.StandardError(influence), largest);
    }

    private static double LargestValue(KnownOutcomes known, Quantity quantity) =>
        quantity == Quantity.Risk ? 1 : known.Horizon;

    /// <summary>1 - Brier / (p (1 - p)), where p is the observed risk.</summary>
    private static Measurement ScaledBrierOf(
        KnownOutcomes known,
        (double Value, double[] Influence) brier,
        (double Value, double[] Influence) risk
    )
    {
        var variance = risk.Value * (1 - risk.Value);
        var ratio = brier.Value / variance;
        var influence = known.Each(i =>
            (brier.Influence[i] - ratio * (1 - 2 * risk.Value) * risk.Influence[i]) / variance
        );
        var unexplained = Measurement.Positive(ratio, KnownOutcomes.StandardError(influence));
        return new(1 - unexplained.Estimate, unexplained.Se, 1 - unexplained.Upper, 1 - unexplained.Lower);
    }

    private PointAccuracy WithMeans(
        KnownOutcomes known,
        double[] predicted,
        double observed,
        double[] influence,
        Quantity quantity
    )
    {
        var measured = ObservedMean(known, observed, influence, quantity);
        var (expected, onExpected) = known.MeanPrediction(predicted);
        var expectedError = KnownOutcomes.StandardError(onExpected);
        var ratio = observed / expected;
        var onRatio = known.Each(i => (influence[i] - ratio * onExpected[i]) / expected);
        var hasExactInterval = measured.Se == 0;
        return this with
        {
            Observed = measured,
            Expected = Measurement.Share(expected, expectedError, LargestValue(known, quantity)),
            ObservedOverExpected = hasExactInterval
                ? new(measured.Estimate / expected, 0, measured.Lower / expected, measured.Upper / expected)
                : Measurement.Positive(ratio, KnownOutcomes.StandardError(onRatio)),
        };
    }
}
