using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.DynamicRmtl;

public enum RmtlLink
{
    Identity,
    Log,
}

/// <summary>Restricted mean time lost to one cause by horizon l: g(RMTL) = ((1, z) ⊗ (1, l, l²))'β (Yu et al.).</summary>
public sealed record DynamicRmtlModel : Model
{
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

    public override string Formula(Calculator calculator) =>
        $"The {(Link == RmtlLink.Log ? "log of the " : "")}mean years lost by the horizon ℓ is the sum of the terms below.";

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        double[] z = [1, .. patient.Design(Covariates)];
        var curve = Linearise(z, times, Link, gradients) with { WithinHorizon = true };
        if (
            Enumerable.Range(0, times.Length).Where(i => curve.Estimate(i) != curve.Values[i]).ToList()
            is [var first, ..]
        )
        {
            notices.Add(
                new(
                    Notice.Clamped,
                    curve.Values[first] < 0
                        ? $"At {Prose.Years(times[first])} the formula gives less than no time lost, so 0 is shown. Read it as a small loss, not as none."
                        : $"At {Prose.Years(times[first])} the formula gives more time lost than has passed, so the whole period is shown. The model is not reliable for this patient.",
                    Name
                )
            );
        }

        if (times.Length > 0 && Degree > 0 && FallsFrom(z, times[^1]) is { } turn)
        {
            notices.Add(
                new(
                    Notice.NotMonotone,
                    $"The fitted curve falls from about {Prose.Years(Math.Round(turn, 1))}, although time lost can only grow. "
                        + "The model fits this patient poorly there.",
                    Name
                )
            );
        }

        return [curve];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() => Coefficients.Table();

    /// <summary>Each term's cumulative effect β(l) and real-time effect β'(l), on the link scale.</summary>
    public override IEnumerable<EffectCurve> Effects()
    {
        var (width, times) = (Coefficients.Values.Length / (Degree + 1), Times.RoundGrid(Range.From, Range.To, 40));
        var (level, slope) =
            Link == RmtlLink.Log
                ? ("Log ratio of time lost", "Change in log ratio per year")
                : ("Difference in years lost", "Years lost per year");
        for (var column = 1; column < width; column++)
        {
            var z = TimePowers.Unit(column, width);
            yield return new(
                Coefficients.Terms[column],
                EffectKind.Cumulative,
                level,
                Linearise(z, times, RmtlLink.Identity, HasCovariance).WithIntervals(this)
            );
            yield return new(
                Coefficients.Terms[column],
                EffectKind.RealTime,
                slope,
                Linearise(z, times, RmtlLink.Identity, HasCovariance, derivative: true).WithIntervals(this)
            );
        }
    }

    public override bool IsValid(Calculator calculator) =>
        Degree is >= 0 and <= 2
        && Outcome.IndexOf(Cause) >= 0
        && Coefficients.Match(Terms(DesignTerms(calculator), Degree));

    protected override double[][]? CovarianceOf(int block) => Coefficients.Covariance;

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

        return new(
            CurveName.Rmtl(Cause),
            times,
            values,
            gradients ? slopes : null,
            link == RmtlLink.Log ? IntervalScale.Log : IntervalScale.Identity
        );
    }

    /// <summary>Where the trajectory, as shown, first falls on its way to <paramref name="horizon"/>.</summary>
    private double? FallsFrom(double[] z, double horizon)
    {
        double Part(int power) =>
            power > Degree
                ? 0
                : TensorPrimitives.Dot<double>(z, Coefficients.Values.AsSpan(power * z.Length, z.Length));
        var (constant, linear, quadratic) = (Part(0), Part(1), Part(2));
        var start =
            linear + 2 * quadratic * Range.From < 0 ? Range.From
            : quadratic < 0 ? -linear / (2 * quadratic)
            : double.PositiveInfinity;
        var shown = Link == RmtlLink.Log || constant + start * (linear + start * quadratic) > 0;
        return start < horizon && shown ? start : null;
    }
}
