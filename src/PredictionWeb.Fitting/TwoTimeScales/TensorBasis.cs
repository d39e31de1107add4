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

    private readonly (int First, double[] Values)[] ages;
    private readonly (int First, double[] Values)[] times;

    public TensorBasis(Axis age, Axis time) =>
        (ages, times, AgeSplines, TimeSplines) = (Margin(age), Margin(time), age.Splines, time.Splines);

    public int AgeSplines { get; }

    public int TimeSplines { get; }

    public int Size => AgeSplines * TimeSplines;

    /// <summary>exp(Bθ) as <c>[age bin][time bin]</c>, capped so that a far corner without patients cannot overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Exp(double[] theta)
    {
        var (table, slice) = (Matrix.Zero(ages.Length, times.Length), new double[TimeSplines]);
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
                table[age][time] = Math.Clamp(
                    b[0] * slice[first] + b[1] * slice[first + 1] + b[2] * slice[first + 2] + b[3] * slice[first + 3],
                    -300,
                    300
                );
            }

            Vectors.Exp(table[age]);
        }

        return table;
    }

    /// <summary>B'y, in a vector of <paramref name="length"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Project(double[][] table, int length)
    {
        var (result, slice) = (new double[length], new double[TimeSplines]);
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

    /// <summary>Σ value × B over one time bin of the ages from <paramref name="firstAge"/> on, as its entries that are not 0.</summary>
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
            var spline = ages[firstAge].First + k / Order;
            entries[k] = (
                spline * TimeSplines + times[time].First + k % Order,
                margin[spline] * times[time].Values[k % Order]
            );
        }

        return entries;
    }

    /// <summary>The lower triangle of B'WB over the first <paramref name="rows"/> age bins, in a matrix of <paramref name="size"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Information(double[][] weights, int rows, int size)
    {
        var (matrix, square) = (Matrix.Lower(size), new double[TimeSplines * TimeSplines]);
        var blocks = Matrix.Zero(AgeSplines * Order, square.Length);
        for (var age = 0; age < rows; age++)
        {
            Array.Clear(square);
            for (var time = 0; time < times.Length; time++)
            {
                var (first, b) = times[time];
                for (var k = 0; k < Order && weights[age][time] != 0; k++)
                {
                    var (line, factor) = ((first + k) * TimeSplines + first, weights[age][time] * b[k]);
                    square[line] += factor * b[0];
                    square[line + 1] += factor * b[1];
                    square[line + 2] += factor * b[2];
                    square[line + 3] += factor * b[3];
                }
            }

            var (start, u) = ages[age];
            for (var a = 0; a < Order; a++)
            {
                for (var back = 0; back <= a; back++)
                {
                    Vectors.Add(blocks[(start + a) * Order + back], u[a] * u[a - back], square);
                }
            }
        }

        for (var row = 0; row < Size; row++)
        {
            var (spline, line) = Math.DivRem(row, TimeSplines);
            for (var back = 0; back < Math.Min(Order, spline + 1); back++)
            {
                blocks[spline * Order + back]
                    .AsSpan(line * TimeSplines, back == 0 ? line + 1 : TimeSplines)
                    .CopyTo(matrix[row].AsSpan((spline - back) * TimeSplines));
            }
        }

        return matrix;
    }

    private static (int, double[])[] Margin(Axis axis) =>
        [
            .. Enumerable
                .Range(0, axis.Bins)
                .Select(bin =>
                {
                    var values = new double[Order];
                    return (axis.Evaluate(axis.Midpoint(bin), values), values);
                }),
        ];
}
