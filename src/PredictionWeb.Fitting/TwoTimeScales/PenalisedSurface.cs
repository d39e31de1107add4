using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.TwoTimeScales;

public sealed record SurfaceFit(Maximum Maximum, Smoothing Smoothing);

/// <summary>
/// A Poisson likelihood with penalties on the second differences of the coefficients along each axis. The likelihood
/// gives the lower triangle of its information.
/// </summary>
public sealed class PenalisedSurface(TensorBasis basis, Func<double[], Objective?> likelihood, double tolerance)
{
    // The positions of the two axes in log10Rho.
    public const int AgeAxis = 0;
    public const int TimeAxis = 1;

    public Maximum Maximise(double[] log10Rho, double[] start, CancellationToken cancellation)
    {
        Objective? Penalised(double[] theta)
        {
            var objective = likelihood(theta);
            if (objective is null)
            {
                return null;
            }

            var penalty = Penalty(theta, log10Rho, addTo: objective);
            return objective with { Value = objective.Value - penalty / 2 };
        }

        return Newton.Maximise(Penalised, start, cancellation, tolerance);
    }

    /// <summary>ED = tr((F + P)⁻¹ F) = size - Σ r'Pr over the rows r of the inverse Cholesky factor.</summary>
    public SurfaceFit Fit(double[] log10Rho, double[] start, SaturatedModel saturated, CancellationToken cancellation)
    {
        var maximum = Maximise(log10Rho, start, cancellation);
        var effectiveDimension = start.Length - maximum.Information.InverseFactor().Sum(row => Penalty(row, log10Rho));
        var roughness = Penalty(maximum.Point, log10Rho);
        return new(maximum, saturated.Judge(maximum.Value, roughness, effectiveDimension, log10Rho));
    }

    /// <summary>The fit whose smoothing minimises the criterion.</summary>
    public SurfaceFit Choose(
        Criterion criterion,
        double[] start,
        SaturatedModel saturated,
        CancellationToken cancellation
    ) => new SmoothingSearch((log10Rho, from) => Fit(log10Rho, from, saturated, cancellation), criterion, start).Run();

    /// <summary>
    /// θ'Pθ. If <paramref name="addTo"/> is given, subtracts Pθ from its gradient and adds P to its information.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Penalty(double[] theta, double[] log10Rho, Objective? addTo = null)
    {
        ReadOnlySpan<double> secondDifference = [1, -2, 1];
        var width = basis.TimeSplines;

        // Trailing zeros, as in a row of a triangular factor, add nothing to the value.
        var needed = addTo is null ? theta.AsSpan(0, basis.Size).LastIndexOfAnyExcept(0.0) + 1 : basis.Size;
        var total = 0.0;
        for (var axis = AgeAxis; axis <= TimeAxis; axis++)
        {
            var rho = Math.Pow(10, log10Rho[axis]);
            var stride = axis == AgeAxis ? width : 1;
            var end = Math.Min(needed, basis.Size - 2 * stride);

            // A difference along time must not run on into the next age spline's coefficients.
            var startsPerRow = axis == AgeAxis ? width : width - 2;
            for (var rowStart = 0; rowStart < end; rowStart += width)
            {
                var rowEnd = Math.Min(rowStart + startsPerRow, end);
                for (var k = rowStart; k < rowEnd; k++)
                {
                    var difference = theta[k] - 2 * theta[k + stride] + theta[k + 2 * stride];
                    total += rho * difference * difference;
                    if (addTo is null)
                    {
                        continue;
                    }

                    for (var a = 0; a < secondDifference.Length; a++)
                    {
                        var row = k + a * stride;
                        addTo.Gradient[row] -= rho * secondDifference[a] * difference;
                        for (var b = 0; b <= a; b++)
                        {
                            addTo.Information[row][k + b * stride] += rho * secondDifference[a] * secondDifference[b];
                        }
                    }
                }
            }
        }

        return total;
    }
}
