using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Landmark;

/// <summary>
/// The landmark supermodel (Du et al.): h(t | z, s) = h0(t) exp(z'(γ0 + γ1 r + γ2 r²) + η1 r + η2 r²), with r = s / Span.
/// Its times are the prediction times s. The coefficients are z ⊗ (1, r, r²), then r and r².
/// </summary>
public sealed record LandmarkModel : Model
{
    public required double Window { get; init; }

    /// <summary>The last landmark minus the first.</summary>
    public required double Span { get; init; }

    public required int Degree { get; init; }

    public required Estimates Coefficients { get; init; }

    /// <summary>The design columns of the patient whose hazard ratio is 1.</summary>
    public required double[] Reference { get; init; }

    /// <summary>Completes "compared with ...".</summary>
    public required string ReferencePatient { get; init; }

    /// <summary>Absent from a paper that prints none; then there is no absolute survival.</summary>
    public LandmarkBaseline? Baseline { get; init; }

    internal override string MethodTitle => "Landmark supermodel";

    internal override double? PredictionWindow => Window;

    internal override string HazardRatioReference => ReferencePatient;

    internal override string Subject =>
        Baseline is null
            ? "Hazard ratio, by years already survived"
            : $"{Outcome.Staying} for {Prose.Years(Window)} more, by years already survived";

    internal override string[] DroppedTerms => Coefficients.Dropped ?? [];

    public static string[] Terms(IReadOnlyList<string> designTerms, int degree) =>
        [
            .. TimePowers.Terms(designTerms, "s", degree),
            .. Enumerable.Range(1, degree).Select(power => TimePowers.Suffix("s", power)[1..]),
        ];

    public override IEnumerable<CurveId> Curves() =>
        Baseline is null ? [CurveId.HazardRatio] : [CurveId.DynamicSurvival, CurveId.HazardRatio];

    public override string Formula(Calculator calculator) =>
        $"For a patient who has survived s years, the log of the hazard over the next {Prose.Years(Window)} is a "
        + $"baseline plus the terms below, in which s is divided by {Prose.Number(Span)}. "
        + $"Hazard ratios compare a patient with {ReferencePatient}.";

    /// <summary>The covariates' terms that selection kept. The last <see cref="Degree"/> terms belong to the baseline.</summary>
    public override TestedTerms? ShrinkageTerms()
    {
        var covariateTerms = Enumerable.Range(0, Coefficients.Terms.Length - Degree);
        return new(Coefficients, [.. covariateTerms.Where(term => !DroppedTerms.Contains(Coefficients.Terms[term]))]);
    }

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        var z = patient.Design(Covariates);
        var ratio = HazardRatio(
            [.. z.Zip(Reference, (own, reference) => own - reference)],
            times,
            gradients && Coefficients.Covariance is not null
        );
        if (Baseline is not null)
        {
            return [DynamicSurvival(z, times, Baseline, gradients), ratio];
        }

        notices.Add(
            new(
                Notice.NoBaseline,
                "The source prints no baseline hazard, so this calculator cannot give a chance of survival. It gives the hazard "
                    + $"compared with {ReferencePatient}. Recalibrating it on a local cohort adds absolute survival.",
                Name
            )
        );
        return [ratio];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() => Coefficients.Table();

    public override IEnumerable<EffectCurve> Effects() =>
        Enumerable
            .Range(0, Reference.Length)
            .Select(column => new EffectCurve(
                Coefficients.Terms[column],
                EffectKind.HazardRatio,
                "Hazard ratio",
                HazardRatio(
                        TimePowers.Unit(column, Reference.Length),
                        Times.RoundGrid(Range.From, Range.To, 40),
                        Coefficients.Covariance is not null
                    )
                    .WithIntervals(this)
            ));

    public override bool IsValid(Calculator calculator) =>
        Degree is >= 0 and <= 2
        && Window > 0
        && Span > 0
        && Reference.Length == DesignTerms(calculator).Length
        && Coefficients.Match(Terms(DesignTerms(calculator), Degree))
        && Baseline?.IsValid(Coefficients) != false;

    protected override double[][]? CovarianceOf(int block) => Baseline?.JointCovariance ?? Coefficients.Covariance;

    private LinearisedCurve HazardRatio(double[] contrast, double[] times, bool gradients)
    {
        var values = new double[times.Length];
        var slopes = new double[]?[times.Length][];
        for (var i = 0; i < times.Length; i++)
        {
            var x = new double[Coefficients.Values.Length];
            TimePowers.Expand(contrast, times[i] / Span, Degree, x);
            values[i] = Math.Exp(TensorPrimitives.Dot<double>(x, Coefficients.Values));
            TensorPrimitives.Multiply(x, values[i], x);
            slopes[i] = [x];
        }

        return new(CurveName.HazardRatio, times, values, gradients ? slopes : null, IntervalScale.Log);
    }

    private LinearisedCurve DynamicSurvival(double[] z, double[] times, LandmarkBaseline baseline, bool gradients)
    {
        var count = Coefficients.Values.Length;
        var values = new double[times.Length];
        var slopes = new double[]?[times.Length][];
        for (var i = 0; i < times.Length; i++)
        {
            var r = times[i] / Span;
            var x = new double[count + baseline.Grid.Length];
            TimePowers.Expand(z, r, Degree, x);
            for (var power = 1; power <= Degree; power++)
            {
                x[count - Degree + power - 1] = Math.Pow(r, power);
            }

            var predictor = TensorPrimitives.Dot<double>(x.AsSpan(0, count), Coefficients.Values);
            var hazard = Math.Exp(predictor - baseline.Offset) * baseline.Between(times[i], times[i] + Window);
            values[i] = Math.Exp(-hazard);
            baseline.Interpolate(times[i], x.AsSpan(count));
            TensorPrimitives.Multiply(x, -values[i] * hazard, x);
            slopes[i] = [x];
        }

        return new(CurveName.DynamicSurvival, times, values, gradients ? slopes : null, IntervalScale.LogLog);
    }
}

/// <summary>
/// Breslow's cumulative hazard of a patient whose linear predictor is <c>Offset</c>, a step function with jumps at <c>Times</c>.
/// <c>JointCovariance</c> covers the coefficients followed by log(H0(s + w) - H0(s)) at each s of <c>Grid</c>.
/// It is absent when the coefficients come from a paper that prints no covariance.
/// </summary>
public sealed record LandmarkBaseline(
    double[] Times,
    double[] Cumulative,
    double Offset,
    double[] Grid,
    double[][]? JointCovariance = null
)
{
    /// <summary>The hazard over (from, to]: a survivor at s is not charged with the deaths at s.</summary>
    public double Between(double from, double to) => At(to) - At(from);

    /// <summary>Writes the weights with which the grid's points make up <paramref name="s"/>.</summary>
    public void Interpolate(double s, Span<double> weights)
    {
        if (Grid.Length == 1)
        {
            weights[0] = 1;
            return;
        }

        var right = Math.Clamp(Inference.Times.CountUpTo(Grid, s), 1, Grid.Length - 1);
        weights[right] = (s - Grid[right - 1]) / (Grid[right] - Grid[right - 1]);
        weights[right - 1] = 1 - weights[right];
    }

    public bool IsValid(Estimates coefficients) =>
        Times.Length > 0
        && Times.Length == Cumulative.Length
        && Inference.Times.Ascend(Times)
        && Cumulative.Prepend(0).Zip(Cumulative).All(pair => pair.First <= pair.Second)
        && Grid.Length > 0
        && Inference.Times.Ascend(Grid)
        && (
            JointCovariance is null
                ? coefficients.Covariance is null
                : Estimates.IsCovariance(JointCovariance, coefficients.Values.Length + Grid.Length)
        );

    private double At(double time) =>
        Inference.Times.CountUpTo(Times, time) is > 0 and var count ? Cumulative[count - 1] : 0;
}
