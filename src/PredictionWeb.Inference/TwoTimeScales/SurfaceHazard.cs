using System.Numerics.Tensors;
using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// One patient's hazard on one surface. At a fixed age the surface is a spline in time alone, and that spline's
/// coefficients, with the covariates' effect added in, are the local parameters.
/// </summary>
public sealed class SurfaceHazard : CauseHazard
{
    private readonly Axis timeAxis;
    private readonly double[] ageBasis = new double[Axis.Order];
    private readonly int firstAgeSpline;
    private readonly double[] z;
    private readonly double[] slice;
    private readonly int coefficients;

    /// <summary>
    /// The design columns whose effects change with time, and the function of time that multiplies them.
    /// </summary>
    private readonly double[] varyingZ;
    private readonly double[] profile;

    public SurfaceHazard(
        Axis ageAxis,
        Axis timeAxis,
        double[] values,
        VaryingEffects? varying,
        double age,
        double[] z,
        int block
    )
    {
        this.timeAxis = timeAxis;
        this.z = z;
        varyingZ = varying is null ? [] : Array.ConvertAll(varying.Columns, column => z[column]);
        profile = varying?.Profile ?? [];
        coefficients = values.Length;
        Block = block;
        firstAgeSpline = ageAxis.Evaluate(age, ageBasis);
        slice = new double[timeAxis.Splines];
        // B-splines sum to 1, so adding z'β to every coefficient adds it to the log hazard.
        var covariateEffect = z.Length == 0 ? 0 : TensorPrimitives.Dot<double>(z, values.AsSpan(FirstMain, z.Length));
        Array.Fill(slice, covariateEffect);
        if (varyingZ.Length > 0)
        {
            var varyingEffect = TensorPrimitives.Dot<double>(varyingZ, values.AsSpan(FirstVarying));
            TensorPrimitives.MultiplyAdd(profile, varyingEffect, slice, slice);
        }

        for (var a = 0; a < Axis.Order; a++)
        {
            var row = values.AsSpan((firstAgeSpline + a) * slice.Length, slice.Length);
            TensorPrimitives.MultiplyAdd(row, ageBasis[a], slice, slice);
        }
    }

    public override int Parameters => slice.Length;

    public override int Block { get; }

    private int FirstVarying => coefficients - varyingZ.Length;

    private int FirstMain => FirstVarying - z.Length;

    public override double At(double time, Span<double> gradient)
    {
        Span<double> basis = stackalloc double[Axis.Order];
        var first = timeAxis.Evaluate(time, basis);
        var hazard = Math.Exp(
            basis[0] * slice[first]
                + basis[1] * slice[first + 1]
                + basis[2] * slice[first + 2]
                + basis[3] * slice[first + 3]
        );
        if (!gradient.IsEmpty)
        {
            gradient.Clear();
            for (var b = 0; b < Axis.Order; b++)
            {
                gradient[first + b] = hazard * basis[b];
            }
        }

        return hazard;
    }

    public override double[] InCoefficients(ReadOnlySpan<double> gradient)
    {
        var result = new double[coefficients];
        for (var a = 0; a < Axis.Order; a++)
        {
            var row = result.AsSpan((firstAgeSpline + a) * slice.Length, slice.Length);
            TensorPrimitives.Multiply(gradient, ageBasis[a], row);
        }

        TensorPrimitives.Multiply(z, TensorPrimitives.Sum(gradient), result.AsSpan(FirstMain));
        if (varyingZ.Length > 0)
        {
            var alongProfile = TensorPrimitives.Dot<double>(gradient, profile);
            TensorPrimitives.Multiply(varyingZ, alongProfile, result.AsSpan(FirstVarying));
        }

        return result;
    }
}
