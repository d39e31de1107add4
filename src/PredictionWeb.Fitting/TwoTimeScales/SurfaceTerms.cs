using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Tuning;
using PredictionWeb.Inference.Splines;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// The terms of a tuned surface, and their penalties. The splines are rotated into products of the eigenvectors of the
/// two axes' second-difference penalties. Every penalty is then a ridge, and the surface falls into a level, a curve
/// in age, a curve in time and their interaction.
/// </summary>
internal sealed class SurfaceTerms
{
    // The first two shapes along an axis, which second differences do not see.
    private const int Level = 0;
    private const int Slope = 1;

    private const double FirstRho = 10;
    private const double FirstInteractionLambda = 30;

    /// <summary>A weak penalty on the trend in time, which keeps it finite when the events are very few.</summary>
    private const double TimeSlopeLambda = 0.5;

    private readonly AxisShape[] ageShapes;
    private readonly AxisShape[] timeShapes;
    private readonly double ageSlopeWeight;

    public SurfaceTerms(SurfaceAxes axes, double[] ages, Design design, VaryingEffects? varying, double logRate)
    {
        ageShapes = Shapes(axes.Age);
        timeShapes = Shapes(axes.Time);
        ageSlopeWeight = AgeSlopeWeight(axes.Age, ages);

        var varyingColumns = varying?.Columns ?? [];
        var size = Splines + design.Width + varyingColumns.Length;
        TunedTerm[] mainEffects = [.. TunedTerm.MainEffects(design, Splines, size)];
        var varyingEffects = varyingColumns.Select(
            (column, k) =>
            {
                var direction = new double[size];
                direction[Splines + design.Width + k] = TunedTerm.SpreadOf(design, column);
                return new TunedTerm(PenaltyGroup.Varying, direction);
            }
        );
        Terms = [.. SplineTerms(size, logRate), .. mainEffects, .. varyingEffects];
    }

    public TunedTerm[] Terms { get; }

    private int Splines => ageShapes.Length * timeShapes.Length;

    /// <summary>
    /// The linear columns, times a spline close to log time whose mean over the events is 0. Null without covariates.
    /// </summary>
    public static VaryingEffects? Varying(Design design, Axis timeAxis, double[][] events)
    {
        if (design.Width == 0)
        {
            return null;
        }

        // Spline k peaks at knot k - 1. The shift keeps the logarithm finite at time 0.
        const double ShiftInSegments = 0.25;
        double[] fromZero = [.. Enumerable.Range(0, timeAxis.Splines - 1).Select(k => Math.Log(k + ShiftInSegments))];
        var beforeZero = 2 * fromZero[0] - fromZero[1];
        int[] linear = [.. Enumerable.Range(0, design.Width).Where(column => TunedTerm.IsLinear(design, column))];
        var uncentred = new VaryingEffects(linear, [beforeZero, .. fromZero]);

        double SumOverEvents(double[] row) =>
            row.Select((count, bin) => count * uncentred.At(timeAxis, timeAxis.Midpoint(bin))).Sum();
        var mean = events.Sum(SumOverEvents) / Matrix.Total(events);
        return uncentred with { Profile = Array.ConvertAll(uncentred.Profile, value => value - mean) };
    }

    /// <summary>The penalties at their starting values. The first two are ρ along age and along time.</summary>
    public Ridge[] Ridges()
    {
        var rhoLimits = new Interval(
            Math.Pow(10, SmoothingSearch.LeastLog10Rho),
            Math.Pow(10, SmoothingSearch.MostLog10Rho)
        );
        var alongAge = Weights((age, _) => Splines * ageShapes[age].Roughness);
        var alongTime = Weights((_, time) => Splines * timeShapes[time].Roughness);
        var interaction = Weights((age, time) => age != Level && time != Level ? 1 : 0);
        var timeSlope = Weights((age, time) => age == Level && time == Slope ? 1 : 0);

        var linear = Ridge.Of(PenaltyGroup.Linear, Terms);
        linear.Weights[Slope * timeShapes.Length + Level] = ageSlopeWeight;
        return
        [
            new(alongAge, FirstRho, rhoLimits),
            new(alongTime, FirstRho, rhoLimits),
            new(interaction, FirstInteractionLambda, Ridge.EffectLimits),
            new(timeSlope, TimeSlopeLambda),
            linear,
            Ridge.Of(PenaltyGroup.Curved, Terms),
            Ridge.Of(PenaltyGroup.Varying, Terms),
        ];
    }

    /// <summary>The eigenvectors of D'D in order of roughness, each with a mean square of 1.</summary>
    private static AxisShape[] Shapes(Axis axis)
    {
        var count = axis.Splines;
        var differences = CreateMatrix.Dense<double>(count - 2, count);
        for (var row = 0; row < differences.RowCount; row++)
        {
            differences[row, row] = 1;
            differences[row, row + 1] = -2;
            differences[row, row + 2] = 1;
        }

        var eigen = differences.TransposeThisAndMultiply(differences).Evd(Symmetricity.Symmetric);
        AxisShape Curve(int k) => new([.. eigen.EigenVectors.Column(k) * Math.Sqrt(count)], eigen.EigenValues[k].Real);

        var level = Vectors.Filled(count, 1);
        var slope = StandardColumn.InPlace([.. Enumerable.Range(0, count).Select(k => (double)k)]).Values;
        return [new(level, 0), new(slope, 0), .. Enumerable.Range(2, count - 2).Select(Curve)];
    }

    /// <summary>Penalises the slope in age as any other number's: by its effect over two standard deviations.</summary>
    private double AgeSlopeWeight(Axis axis, double[] ages)
    {
        var slope = ageShapes[Slope].Coefficients;
        var perYear = (slope[1] - slope[0]) * axis.Segments / (axis.To - axis.From);
        var effect = 2 * Math.Max(ages.PopulationStandardDeviation(), axis.Step) * perYear;
        return effect * effect;
    }

    private IEnumerable<TunedTerm> SplineTerms(int size, double logRate)
    {
        for (var term = 0; term < Splines; term++)
        {
            var (age, time) = Math.DivRem(term, timeShapes.Length);
            var direction = new double[size];
            foreach (var (spline, value) in ageShapes[age].Coefficients.Index())
            {
                Vectors.Add(direction.AsSpan(spline * timeShapes.Length), value, timeShapes[time].Coefficients);
            }

            var isLevel = age == Level && time == Level;
            yield return new(PenaltyGroup.Baseline, direction, isLevel ? logRate : 0);
        }
    }

    /// <summary>A weight for each product of a shape in age and a shape in time, and 0 for the covariates.</summary>
    private double[] Weights(Func<int, int, double> weightOf)
    {
        var weights = new double[Terms.Length];
        for (var term = 0; term < Splines; term++)
        {
            var (age, time) = Math.DivRem(term, timeShapes.Length);
            weights[term] = weightOf(age, time);
        }

        return weights;
    }

    /// <summary>
    /// <c>Roughness</c> is the eigenvalue: the squared second differences over the squared coefficients.
    /// </summary>
    private sealed record AxisShape(double[] Coefficients, double Roughness);
}
