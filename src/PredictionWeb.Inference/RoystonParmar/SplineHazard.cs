using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.RoystonParmar;

/// <summary>
/// One patient's hazard under one spline fit: H'(η) η'(log t) / t. Its local parameters are the fit's coefficients.
/// </summary>
public sealed class SplineHazard : CauseHazard
{
    private readonly SplineFit fit;
    private readonly SurvivalScale scale;
    private readonly double[][] varying;
    private readonly double[] design;
    private readonly double[] designSlope;
    private readonly int firstVarying;

    public SplineHazard(SplineFit fit, SurvivalScale scale, Patient patient, double[] z, int block)
    {
        this.fit = fit;
        this.scale = scale;
        Block = block;
        varying = Array.ConvertAll(fit.TimeVarying, effect => VaryingColumns(effect, patient));
        design = new double[Parameters];
        designSlope = new double[Parameters];
        design[0] = 1;
        z.CopyTo(design, fit.Knots.Length);
        firstVarying = fit.Knots.Length + z.Length;
    }

    public override int Parameters => fit.Coefficients.Values.Length;

    public override int Block { get; }

    public double Cumulative(double time) => scale.At(Predictor(time).Value).Cumulative;

    public override double At(double time, Span<double> gradient)
    {
        var (eta, etaSlope) = Predictor(time);
        var (_, hazardSlope, logSlopeDerivative) = scale.At(eta);
        for (var i = 0; i < gradient.Length; i++)
        {
            gradient[i] = hazardSlope / time * (logSlopeDerivative * etaSlope * design[i] + designSlope[i]);
        }

        return hazardSlope * etaSlope / time;
    }

    public override double[] InCoefficients(ReadOnlySpan<double> gradient) => gradient.ToArray();

    /// <summary>Survival in closed form, with its derivatives in the coefficients.</summary>
    public (double Value, double[] Gradient) Survival(double time)
    {
        var (cumulative, hazardSlope, _) = scale.At(Predictor(time).Value);
        var survival = Math.Exp(-cumulative);
        return (survival, Array.ConvertAll(design, x => -survival * hazardSlope * x));
    }

    private static double[] VaryingColumns(TimeVaryingEffect effect, Patient patient)
    {
        var columns = patient.Design([effect.Covariate]);
        return columns[..effect.Columns(columns.Length)];
    }

    /// <summary>η and its derivative in log time; leaves the design at this time in the two buffers.</summary>
    private (double Value, double Slope) Predictor(double time)
    {
        var x = Math.Log(time);
        RestrictedCubic.Evaluate(x, fit.Knots, design.AsSpan(1), designSlope.AsSpan(1));
        var next = firstVarying;
        for (var effect = 0; effect < varying.Length; effect++)
        {
            var knots = fit.TimeVarying[effect].Knots;
            var isStraight = knots.Length == 2;
            foreach (var z in varying[effect])
            {
                if (isStraight)
                {
                    design[next] = x * z;
                    designSlope[next++] = z;
                    continue;
                }

                RestrictedCubic.Evaluate(x, knots, design.AsSpan(next), designSlope.AsSpan(next));
                for (var end = next + knots.Length - 1; next < end; next++)
                {
                    design[next] *= z;
                    designSlope[next] *= z;
                }
            }
        }

        var beta = fit.Coefficients.Values;
        var value = 0.0;
        var etaSlope = 0.0;
        for (var i = 0; i < beta.Length; i++)
        {
            value += beta[i] * design[i];
            etaSlope += beta[i] * designSlope[i];
        }

        return (value, etaSlope);
    }
}
