using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.DynamicRmtl;

public enum RmtlLink
{
    Identity,
    Log,

    /// <summary>The log of time lost over time not lost, which keeps time lost below the horizon.</summary>
    Logit,
}

/// <summary>
/// Restricted mean time lost to one cause by horizon l: g(RMTL) = ((1, z) ⊗ (1, l, l²))'β (Yu et al.).
/// Unless its link is the identity, a tuned model has log l as its last term.
/// </summary>
public sealed record DynamicRmtlModel : Model
{
    public const string LogHorizonTerm = Estimates.Intercept + ":log(l)";

    private const int EffectTimeSteps = 40;
    private const int FallSearchSteps = 20;

    public required string Cause { get; init; }

    public required RmtlLink Link { get; init; }

    public required int Degree { get; init; }

    public required Estimates Coefficients { get; init; }

    internal override string MethodTitle => "Dynamic-effect RMTL regression";

    internal override string Subject => $"Time lost to {Outcome.LabelOf(Cause)}";

    /// <summary>A tuned model selects nothing. Its zeros only keep the places of terms that it never had.</summary>
    internal override string[] DroppedTerms => Tuning is null ? Coefficients.Dropped ?? [] : [];

    internal bool HasLogHorizon => Coefficients.Terms.LastOrDefault() == LogHorizonTerm;

    private bool IsRatio => Link != RmtlLink.Identity;

    private string EffectMeasure =>
        Link switch
        {
            RmtlLink.Log => "Ratio of time lost",
            RmtlLink.Logit => "Odds ratio of time lost",
            _ => "Difference in years lost",
        };

    /// <summary>The number of design columns, with the intercept.</summary>
    private int Width => (Coefficients.Terms.Length - (HasLogHorizon ? 1 : 0)) / (Degree + 1);

    public static string[] Terms(IEnumerable<string> designTerms, int degree, bool logHorizon = false)
    {
        var polynomial = TimePowers.Terms([Estimates.Intercept, .. designTerms], "l", degree);
        return logHorizon ? [.. polynomial, LogHorizonTerm] : [.. polynomial];
    }

    public override IEnumerable<CurveId> Curves() => [CurveId.Rmtl(Cause)];

    public override string Formula(Calculator calculator)
    {
        var response = Link switch
        {
            RmtlLink.Log => "log of the mean years lost",
            RmtlLink.Logit => "log of the ratio of mean years lost to mean years not lost",
            _ => "mean years lost",
        };
        var logarithm = HasLogHorizon ? " Here log(ℓ) is the natural logarithm of the horizon in years." : "";
        return $"The {response} by the horizon ℓ is the sum of the terms below.{logarithm}";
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
        var times = PublicGrid(EffectTimeSteps);
        var cumulativeMeasure = IsRatio ? $"Log {Prose.Lower(EffectMeasure)}" : EffectMeasure;
        var realTimeMeasure = IsRatio ? "Change in log ratio per year" : "Years lost per year";
        for (var column = 1; column < Width; column++)
        {
            var term = Coefficients.Terms[column];
            var neverVaried =
                Tuning is not null && Coefficients.Dropped?.Contains(term + TimePowers.Suffix("l", 1)) == true;
            if (neverVaried)
            {
                continue;
            }

            var z = TimePowers.Unit(column, Width);
            var cumulative = Linearise(z, times, RmtlLink.Identity, HasCovariance);
            var realTime = Linearise(z, times, RmtlLink.Identity, HasCovariance, derivative: true);
            yield return new(term, EffectKind.Cumulative, cumulativeMeasure, cumulative.WithIntervals(this));
            yield return new(term, EffectKind.RealTime, realTimeMeasure, realTime.WithIntervals(this));
        }
    }

    /// <summary>The effects at a round horizon in the middle of the range.</summary>
    public override IEnumerable<MainEffects> MainEffects(Calculator calculator)
    {
        if (Covariates.Length == 0)
        {
            return [];
        }

        const int RoundSteps = 8;
        var roundHorizons = Times.RoundGrid(Range.From, Range.To, RoundSteps);
        var horizon = roundHorizons[roundHorizons.Length / 2];
        var terms = DesignTerms(calculator);
        double[][] weights = [.. terms.Select((_, column) => DesignAt(TimePowers.Unit(column + 1, Width), horizon))];
        return [new("", $"{EffectMeasure} by {Prose.Years(horizon)}", IsRatio, Coefficients.Combined(terms, weights))];
    }

    public override bool IsValid(Calculator calculator)
    {
        var hasValidDegree = Degree is >= 0 and <= TimePowers.MaxDegree;
        var hasKnownCause = Outcome.IndexOf(Cause) >= 0;
        var logIsUsable = !HasLogHorizon || (IsRatio && Range.From > 0);
        return hasValidDegree
            && hasKnownCause
            && logIsUsable
            && Coefficients.Match(Terms(DesignTerms(calculator), Degree, HasLogHorizon));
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

    /// <summary>The mean time lost for a linear predictor, and its derivative in that predictor.</summary>
    private static (double Mean, double Slope) Mean(RmtlLink link, double predictor, double horizon)
    {
        if (link == RmtlLink.Logit)
        {
            var share = 1 / (1 + Math.Exp(-predictor));
            return (horizon * share, horizon * share * (1 - share));
        }

        return link == RmtlLink.Log ? (Math.Exp(predictor), Math.Exp(predictor)) : (predictor, 1);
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
            var x = DesignAt(z, times[i], derivative);
            var (mean, slope) = Mean(link, TensorPrimitives.Dot<double>(x, Coefficients.Values), times[i]);
            values[i] = mean;
            TensorPrimitives.Multiply(x, slope, x);
            slopes[i] = [x];
        }

        var scale = link switch
        {
            RmtlLink.Log => IntervalScale.Log,
            RmtlLink.Logit => IntervalScale.LogitOfShareOfTime,
            _ => IntervalScale.Identity,
        };
        return new(CurveId.Rmtl(Cause), times, values, gradients ? slopes : null, scale);
    }

    /// <summary>The value of each term at one horizon, or its derivative in the horizon.</summary>
    private double[] DesignAt(double[] z, double horizon, bool derivative = false)
    {
        var x = new double[Coefficients.Values.Length];
        TimePowers.Expand(z, horizon, Degree, x, derivative);
        if (HasLogHorizon)
        {
            x[^1] = z[0] * (derivative ? 1 / horizon : Math.Log(horizon));
        }

        return x;
    }

    /// <summary>Where the trajectory, as shown, first falls on its way to <paramref name="horizon"/>.</summary>
    private double? FallsFrom(double[] z, double horizon)
    {
        var isPolynomial = !HasLogHorizon && Link != RmtlLink.Logit;
        return isPolynomial ? PolynomialFallsFrom(z, horizon) : FirstFallOnGrid(z, horizon);
    }

    private double? FirstFallOnGrid(double[] z, double horizon)
    {
        var grid = Times.Divide(Range.From, horizon, FallSearchSteps);
        var values = Linearise(z, grid, Link, gradients: false).Values;
        for (var point = 1; point < grid.Length; point++)
        {
            if (values[point] < values[point - 1])
            {
                return grid[point - 1];
            }
        }

        return null;
    }

    private double? PolynomialFallsFrom(double[] z, double horizon)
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
