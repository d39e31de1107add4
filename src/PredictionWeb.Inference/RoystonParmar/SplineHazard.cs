using System.Numerics.Tensors;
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
    private readonly double[] design;
    private readonly double[] designSlope;

    /// <summary>The terms whose effect is a straight line in log time. Their slopes never change.</summary>
    private readonly List<int> straightTerms = [];

    private readonly List<CurvedEffect> curvedEffects = [];

    public SplineHazard(SplineFit fit, SurvivalScale scale, Patient patient, double[] z, int block)
    {
        this.fit = fit;
        this.scale = scale;
        Block = block;
        design = new double[Parameters];
        designSlope = new double[Parameters];
        design[0] = 1;
        z.CopyTo(design, fit.Knots.Length);
        var next = fit.Knots.Length + z.Length;
        foreach (var effect in fit.TimeVarying)
        {
            foreach (var value in VaryingColumns(effect, patient))
            {
                AddVarying(next, effect.Knots, value);
                next += effect.Knots.Length - 1;
            }
        }
    }

    public override int Parameters => fit.Coefficients.Values.Length;

    public override int Block { get; }

    public double Cumulative(double time) => scale.At(Predictor(time).Value).Cumulative;

    public override double At(double time, Span<double> gradient)
    {
        var (eta, etaSlope) = Predictor(time);
        var (_, hazardSlope, logSlopeDerivative) = scale.At(eta);
        if (!gradient.IsEmpty)
        {
            TensorPrimitives.MultiplyAdd(design, logSlopeDerivative * etaSlope, designSlope, gradient);
            TensorPrimitives.Multiply(gradient, hazardSlope / time, gradient);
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

    private void AddVarying(int firstTerm, double[] knots, double value)
    {
        if (value == 0)
        {
            return;
        }

        if (knots.Length == 2)
        {
            straightTerms.Add(firstTerm);
            designSlope[firstTerm] = value;
        }
        else
        {
            curvedEffects.Add(new(firstTerm, knots, value));
        }
    }

    /// <summary>η and its derivative in log time; leaves the design at this time in the two buffers.</summary>
    private (double Value, double Slope) Predictor(double time)
    {
        var x = Math.Log(time);
        RestrictedCubic.Evaluate(x, fit.Knots, design.AsSpan(1), designSlope.AsSpan(1));
        foreach (var term in straightTerms)
        {
            design[term] = x * designSlope[term];
        }

        foreach (var (firstTerm, knots, value) in curvedEffects)
        {
            RestrictedCubic.Evaluate(x, knots, design.AsSpan(firstTerm), designSlope.AsSpan(firstTerm));
            for (var term = firstTerm; term < firstTerm + knots.Length - 1; term++)
            {
                design[term] *= value;
                designSlope[term] *= value;
            }
        }

        var beta = fit.Coefficients.Values;
        return (TensorPrimitives.Dot<double>(beta, design), TensorPrimitives.Dot<double>(beta, designSlope));
    }

    /// <summary>One of the patient's design columns, whose effect is a spline in log time.</summary>
    private readonly record struct CurvedEffect(int FirstTerm, double[] Knots, double Value);
}
