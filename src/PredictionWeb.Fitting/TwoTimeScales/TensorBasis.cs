using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// The tensor product B of two B-spline bases at the bins' midpoints, used through its two margins and never formed
/// (Currie, Durban and Eilers, JRSS B 2006;68:259). Time runs fastest among the coefficients.
/// </summary>
public sealed class TensorBasis
{
    private const int Order = Axis.Order;
    private const double LargestExponent = 300;

    private readonly (int First, double[] Values)[] ages;
    private readonly (int First, double[] Values)[] times;

    public TensorBasis(Axis age, Axis time)
    {
        ages = Margin(age);
        times = Margin(time);
        AgeSplines = age.Splines;
        TimeSplines = time.Splines;
    }

    public int AgeSplines { get; }

    public int TimeSplines { get; }

    public int Size => AgeSplines * TimeSplines;

    /// <summary>
    /// exp(Bθ) as <c>[age bin][time bin]</c>, capped so that a far corner without patients cannot overflow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Exp(double[] theta)
    {
        var table = Matrix.Zero(ages.Length, times.Length);
        var slice = new double[TimeSplines];
        for (var age = 0; age < ages.Length; age++)
        {
            Array.Clear(slice);
            for (var a = 0; a < Order; a++)
            {
                Vectors.Add(slice, ages[age].Values[a], theta.AsSpan((ages[age].First + a) * TimeSplines, TimeSplines));
            }

            for (var time = 0; time < times.Length; time++)
            {
                var (first, b) = times[time];
                var logHazard =
                    b[0] * slice[first] + b[1] * slice[first + 1] + b[2] * slice[first + 2] + b[3] * slice[first + 3];
                table[age][time] = Math.Clamp(logHazard, -LargestExponent, LargestExponent);
            }

            Vectors.Exp(table[age]);
        }

        return table;
    }

    /// <summary>B'y, in a vector of <paramref name="length"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Project(double[][] table, int length)
    {
        var result = new double[length];
        var slice = new double[TimeSplines];
        for (var age = 0; age < ages.Length; age++)
        {
            Array.Clear(slice);
            for (var time = 0; time < times.Length; time++)
            {
                var (first, b) = times[time];
                for (var k = 0; k < Order; k++)
                {
                    slice[first + k] += b[k] * table[age][time];
                }
            }

            for (var a = 0; a < Order; a++)
            {
                Vectors.Add(result.AsSpan((ages[age].First + a) * TimeSplines), ages[age].Values[a], slice);
            }
        }

        return result;
    }

    /// <summary>
    /// Σ value × B over one time bin of the ages from <paramref name="firstAge"/> on, as its entries that are not 0.
    /// </summary>
    public (int Index, double Value)[] ProjectColumn(double[][] table, int firstAge, int time)
    {
        var margin = new double[AgeSplines];
        for (var age = firstAge; age < ages.Length; age++)
        {
            Vectors.Add(margin.AsSpan(ages[age].First), table[age][time], ages[age].Values);
        }

        var entries = new (int, double)[(AgeSplines - ages[firstAge].First) * Order];
        for (var k = 0; k < entries.Length; k++)
        {
            var (ageOffset, timeOffset) = Math.DivRem(k, Order);
            var ageSpline = ages[firstAge].First + ageOffset;
            var timeSpline = times[time].First + timeOffset;
            entries[k] = (ageSpline * TimeSplines + timeSpline, margin[ageSpline] * times[time].Values[timeOffset]);
        }

        return entries;
    }

    /// <summary>
    /// The lower triangle of B'WB over the first <paramref name="rows"/> age bins, in a matrix of
    /// <paramref name="size"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Information(double[][] weights, int rows, int size)
    {
        // One square over the time splines for each age spline and each of those before it that it overlaps.
        var square = new double[TimeSplines * TimeSplines];
        var blocks = Matrix.Zero(AgeSplines * Order, square.Length);
        for (var age = 0; age < rows; age++)
        {
            WriteTimeProducts(weights[age], square);
            var (first, values) = ages[age];
            for (var a = 0; a < Order; a++)
            {
                for (var lag = 0; lag <= a; lag++)
                {
                    Vectors.Add(blocks[(first + a) * Order + lag], values[a] * values[a - lag], square);
                }
            }
        }

        var matrix = Matrix.Lower(size);
        for (var row = 0; row < Size; row++)
        {
            var (ageSpline, timeSpline) = Math.DivRem(row, TimeSplines);
            for (var lag = 0; lag < Math.Min(Order, ageSpline + 1); lag++)
            {
                var isDiagonalBlock = lag == 0;
                var length = isDiagonalBlock ? timeSpline + 1 : TimeSplines;
                var blockRow = blocks[ageSpline * Order + lag].AsSpan(timeSpline * TimeSplines, length);
                blockRow.CopyTo(matrix[row].AsSpan((ageSpline - lag) * TimeSplines));
            }
        }

        return matrix;
    }

    /// <summary>Σ w b b' over the time bins of one age, as a flat square.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteTimeProducts(double[] weights, double[] square)
    {
        Array.Clear(square);
        for (var time = 0; time < times.Length; time++)
        {
            if (weights[time] == 0)
            {
                continue;
            }

            var (first, b) = times[time];
            for (var k = 0; k < Order; k++)
            {
                var start = (first + k) * TimeSplines + first;
                var factor = weights[time] * b[k];
                square[start] += factor * b[0];
                square[start + 1] += factor * b[1];
                square[start + 2] += factor * b[2];
                square[start + 3] += factor * b[3];
            }
        }
    }

    /// <summary>For each bin, the first spline that is not 0 at its midpoint, and the values from there on.</summary>
    private static (int First, double[] Values)[] Margin(Axis axis)
    {
        var margin = new (int First, double[] Values)[axis.Bins];
        for (var bin = 0; bin < margin.Length; bin++)
        {
            var values = new double[Order];
            var first = axis.Evaluate(axis.Midpoint(bin), values);
            margin[bin] = (first, values);
        }

        return margin;
    }
}
