using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.DynamicRmtl;

public enum RmtlLink
{
    Identity,
    Log,
}

/// <summary>
/// Restricted mean time lost to one cause by horizon l: g(RMTL) = ((1, z) ⊗ (1, l, l²))'β (Yu et al.).
/// </summary>
public sealed record DynamicRmtlModel : Model
{
    private const int EffectTimeSteps = 40;

    public required string Cause { get; init; }

    public required RmtlLink Link { get; init; }

    public required int Degree { get; init; }

    public required Estimates Coefficients { get; init; }

    internal override string MethodTitle => "Dynamic-effect RMTL regression";

    internal override string Subject => $"Time lost to {Outcome.LabelOf(Cause)}";

    internal override string[] DroppedTerms => Coefficients.Dropped ?? [];

    public static string[] Terms(IEnumerable<string> designTerms, int degree) =>
        [.. TimePowers.Terms([Estimates.Intercept, .. designTerms], "l", degree)];

    public override IEnumerable<CurveId> Curves() => [CurveId.Rmtl(Cause)];

    public override string Formula(Calculator calculator)
    {
        var response = Link == RmtlLink.Log ? "log of the mean years lost" : "mean years lost";
        return $"The {response} by the horizon ℓ is the sum of the terms below.";
    }

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        double[] z = [1, .. patient.Design(Covariates)];
        var curve = Linearise(z, times, Link, gradients) with { WithinHorizon = true };
        if (ClampedMessage(curve) is { } clamped)
        {
            notices.Add(new(Notice.Clamped, clamped, Name));
        }

        var variesWithTime = times.Length > 0 && Degree > 0;
        if (variesWithTime && FallsFrom(z, times[^1]) is { } turn)
        {
            var message =
                $"The fitted curve falls from about {Prose.Years(Math.Round(turn, 1))}, "
                + "although time lost can only grow. The model fits this patient poorly there.";
            notices.Add(new(Notice.NotMonotone, message, Name));
        }

        return [curve];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() => Coefficients.Table();

    /// <summary>Each term's cumulative effect β(l) and real-time effect β'(l), on the link scale.</summary>
    public override IEnumerable<EffectCurve> Effects()
    {
        var width = Coefficients.Values.Length / (Degree + 1);
        var times = Times.RoundGrid(Range.From, Range.To, EffectTimeSteps);
        var cumulativeMeasure = Link == RmtlLink.Log ? "Log ratio of time lost" : "Difference in years lost";
        var realTimeMeasure = Link == RmtlLink.Log ? "Change in log ratio per year" : "Years lost per year";
        for (var column = 1; column < width; column++)
        {
            var term = Coefficients.Terms[column];
            var z = TimePowers.Unit(column, width);
            var cumulative = Linearise(z, times, RmtlLink.Identity, HasCovariance);
            var realTime = Linearise(z, times, RmtlLink.Identity, HasCovariance, derivative: true);
            yield return new(term, EffectKind.Cumulative, cumulativeMeasure, cumulative.WithIntervals(this));
            yield return new(term, EffectKind.RealTime, realTimeMeasure, realTime.WithIntervals(this));
        }
    }

    public override bool IsValid(Calculator calculator)
    {
        var hasValidDegree = Degree is >= 0 and <= TimePowers.MaxDegree;
        var hasKnownCause = Outcome.IndexOf(Cause) >= 0;
        return hasValidDegree && hasKnownCause && Coefficients.Match(Terms(DesignTerms(calculator), Degree));
    }

    protected override double[][]? CovarianceOf(int block) => Coefficients.Covariance;

    /// <summary>Describes the first value that lies outside 0 to the horizon; null if there is none.</summary>
    private static string? ClampedMessage(LinearisedCurve curve)
    {
        for (var i = 0; i < curve.Times.Length; i++)
        {
            if (curve.Estimate(i) == curve.Values[i])
            {
                continue;
            }

            var time = Prose.Years(curve.Times[i]);
            if (curve.Values[i] < 0)
            {
                return $"At {time} the formula gives a negative time lost, so 0 is shown. "
                    + "Read it as a small loss, not as none.";
            }

            return $"At {time} the formula gives more time lost than has passed, so the whole period is shown. "
                + "The model is not reliable for this patient.";
        }

        return null;
    }

    private LinearisedCurve Linearise(
        double[] z,
        double[] times,
        RmtlLink link,
        bool gradients,
        bool derivative = false
    )
    {
        var values = new double[times.Length];
        var slopes = new double[]?[times.Length][];
        for (var i = 0; i < times.Length; i++)
        {
            var x = new double[Coefficients.Values.Length];
            TimePowers.Expand(z, times[i], Degree, x, derivative);
            values[i] = TensorPrimitives.Dot<double>(x, Coefficients.Values);
            if (link == RmtlLink.Log)
            {
                values[i] = Math.Exp(values[i]);
                TensorPrimitives.Multiply(x, values[i], x);
            }

            slopes[i] = [x];
        }

        var scale = link == RmtlLink.Log ? IntervalScale.Log : IntervalScale.Identity;
        return new(CurveId.Rmtl(Cause), times, values, gradients ? slopes : null, scale);
    }

    /// <summary>Where the trajectory, as shown, first falls on its way to <paramref name="horizon"/>.</summary>
    private double? FallsFrom(double[] z, double horizon)
    {
        var constant = CoefficientOfPower(z, 0);
        var linear = CoefficientOfPower(z, 1);
        var quadratic = CoefficientOfPower(z, 2);
        var fallsAtStart = linear + 2 * quadratic * Range.From < 0;
        var peak = quadratic < 0 ? -linear / (2 * quadratic) : double.PositiveInfinity;
        var start = fallsAtStart ? Range.From : peak;
        var isAboveZero = Link == RmtlLink.Log || constant + start * (linear + start * quadratic) > 0;
        return start < horizon && isAboveZero ? start : null;
    }

    /// <summary>The patient's coefficient of one power of the horizon.</summary>
    private double CoefficientOfPower(double[] z, int power) =>
        power > Degree ? 0 : TensorPrimitives.Dot<double>(z, Coefficients.Values.AsSpan(power * z.Length, z.Length));
}
