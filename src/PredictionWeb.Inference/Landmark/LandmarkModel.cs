using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Landmark;

/// <summary>
/// The landmark supermodel (Du et al.): h(t | z, s) = h0(t) exp(z'(γ0 + γ1 r + γ2 r²) + η1 r + η2 r²), with r = s /
/// Span. Its times are the prediction times s. The coefficients are z ⊗ (1, r, r²), then r and r².
/// </summary>
public sealed record LandmarkModel : Model
{
    private const int EffectTimeSteps = 40;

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

    public static string[] Terms(IReadOnlyList<string> designTerms, int degree)
    {
        var baselineTerms = Enumerable.Range(1, degree).Select(power => TimePowers.Suffix("s", power).TrimStart(':'));
        return [.. TimePowers.Terms(designTerms, "s", degree), .. baselineTerms];
    }

    public override IEnumerable<CurveId> Curves() =>
        Baseline is null ? [CurveId.HazardRatio] : [CurveId.DynamicSurvival, CurveId.HazardRatio];

    public override string Formula(Calculator calculator) =>
        $"For a patient who has survived s years, the log of the hazard over the next {Prose.Years(Window)} is a "
        + $"baseline plus the terms below, in which s is divided by {Prose.Number(Span)}. "
        + $"Hazard ratios compare a patient with {ReferencePatient}.";

    /// <summary>
    /// The covariates' terms that selection kept. The last <see cref="Degree"/> terms belong to the baseline.
    /// </summary>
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
        double[] contrast = [.. z.Zip(Reference, (value, reference) => value - reference)];
        var ratio = HazardRatio(contrast, times, gradients && Coefficients.Covariance is not null);
        if (Baseline is not null)
        {
            return [DynamicSurvival(z, times, Baseline, gradients), ratio];
        }

        var message =
            "The source prints no baseline hazard, so this calculator cannot give a chance of survival. "
            + $"It gives the hazard compared with {ReferencePatient}. "
            + "Recalibrating it on a local cohort adds absolute survival.";
        notices.Add(new(Notice.NoBaseline, message, Name));
        return [ratio];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() => Coefficients.Table();

    public override IEnumerable<EffectCurve> Effects()
    {
        var times = Times.RoundGrid(Range.From, Range.To, EffectTimeSteps);
        for (var column = 0; column < Reference.Length; column++)
        {
            var contrast = TimePowers.Unit(column, Reference.Length);
            var ratio = HazardRatio(contrast, times, gradients: Coefficients.Covariance is not null);
            yield return new(
                Coefficients.Terms[column],
                EffectKind.HazardRatio,
                "Hazard ratio",
                ratio.WithIntervals(this)
            );
        }
    }

    public override bool IsValid(Calculator calculator)
    {
        var hasValidSettings = Degree is >= 0 and <= TimePowers.MaxDegree && Window > 0 && Span > 0;
        if (!hasValidSettings)
        {
            return false;
        }

        var designTerms = DesignTerms(calculator);
        var termsMatch = Reference.Length == designTerms.Length && Coefficients.Match(Terms(designTerms, Degree));
        return termsMatch && (Baseline is null || Baseline.IsValid(Coefficients));
    }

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

        return new(CurveId.HazardRatio, times, values, gradients ? slopes : null, IntervalScale.Log);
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

        return new(CurveId.DynamicSurvival, times, values, gradients ? slopes : null, IntervalScale.LogLog);
    }
}
