using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.TwoTimeScales;

public sealed record SurfaceFit(Maximum Maximum, Smoothing Smoothing);

/// <summary>
/// A Poisson likelihood with penalties on the second differences of the coefficients along each axis. The likelihood gives
/// the lower triangle of its information; <paramref name="saturated"/> is its greatest possible value over its <paramref name="cells"/>.
/// </summary>
public sealed class PenalisedSurface(
    TensorBasis basis,
    Func<double[], Objective?> likelihood,
    int cells,
    double saturated,
    double tolerance
)
{
    private const double LeastRho = -2;
    private const double MostRho = 6;
    private const double FinestStep = 1.0 / 256;

    /// <summary>One cell's y log(rate) - rate × exposure at its own best rate.</summary>
    public static double Saturated(double events, double exposure) =>
        events > 0 ? events * Math.Log(events / exposure) - events : 0;

    public Maximum Maximise(double[] log10Rho, double[] start, CancellationToken cancellation) =>
        Newton.Maximise(
            theta =>
            {
                if (likelihood(theta) is not { } at)
                {
                    return null;
                }

                return at with
                {
                    Value = at.Value - Penalty(theta, log10Rho, at) / 2,
                };
            },
            start,
            cancellation,
            tolerance
        );

    /// <summary>ED = tr((F + P)⁻¹ F) = size - Σ r'Pr over the rows r of the inverse Cholesky factor.</summary>
    public SurfaceFit Fit(double[] log10Rho, double[] start, CancellationToken cancellation)
    {
        var maximum = Maximise(log10Rho, start, cancellation);
        var dimension = start.Length - maximum.Information.InverseFactor().Sum(row => Penalty(row, log10Rho, null));
        var deviance = 2 * (saturated - maximum.Value) - Penalty(maximum.Point, log10Rho, null);
        return new(maximum, new(dimension, deviance + dimension * Math.Log(cells), deviance + 2 * dimension, log10Rho));
    }

    /// <summary>The best of a coarse grid, then a compass search around it. Each fit starts from its neighbour's.</summary>
    public SurfaceFit Choose(Criterion criterion, double[] start, CancellationToken cancellation)
    {
        var best = Fit([MostRho, MostRho], start, cancellation);
        var tried = new HashSet<(double, double)> { (MostRho, MostRho) };
        double Score(SurfaceFit fit) => criterion == Criterion.Bic ? fit.Smoothing.Bic : fit.Smoothing.Aic;
        SurfaceFit Try(double age, double time, SurfaceFit near)
        {
            (age, time) = (Math.Clamp(age, LeastRho, MostRho), Math.Clamp(time, LeastRho, MostRho));
            try
            {
                near = tried.Add((age, time)) ? Fit([age, time], near.Maximum.Point, cancellation) : near;
            }
            catch (NoMaximumException)
            {
                // Too little smoothing for a sparse surface is no candidate.
                return near;
            }

            best = Score(near) < Score(best) - 1e-6 ? near : best;
            return near;
        }

        var smoothest = best;
        for (var age = MostRho; age >= LeastRho; age -= 2)
        {
            var near = smoothest = Try(age, MostRho, smoothest);
            for (var time = MostRho - 2; time >= LeastRho; time -= 2)
            {
                near = Try(age, time, near);
            }
        }

        (int Age, int Time)[] compass = [(1, 0), (-1, 0), (0, 1), (0, -1)];
        for (var step = 1.0; step >= FinestStep; )
        {
            var centre = best;
            Array.ForEach(compass, way =>
                Try(best.Smoothing.Log10Rho[0] + way.Age * step, best.Smoothing.Log10Rho[1] + way.Time * step, best)
            );
            step /= ReferenceEquals(best, centre) ? 4 : 1;
        }

        return best;
    }

    /// <summary>θ'Pθ. Takes Pθ from the gradient of <paramref name="objective"/> and adds P to its information, if it is given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Penalty(double[] theta, double[] log10Rho, Objective? objective)
    {
        var (total, width) = (0.0, basis.TimeSplines);
        var used = Math.Min(theta.AsSpan(0, basis.Size).LastIndexOfAnyExcept(0.0) + 1, basis.Size);
        ReadOnlySpan<double> second = [1, -2, 1];
        for (var axis = 0; axis < 2; axis++)
        {
            var (rho, gap) = (Math.Pow(10, log10Rho[axis]), axis == 0 ? width : 1);
            for (
                int k = 0, line = 0;
                k + 2 * gap < basis.Size && (k < used || objective is not null);
                k++, line = line + 1 == width ? 0 : line + 1
            )
            {
                if (axis == 1 && line + 2 >= width)
                {
                    continue;
                }

                var difference = theta[k] - 2 * theta[k + gap] + theta[k + 2 * gap];
                total += rho * difference * difference;
                for (var a = 0; a < 3 && objective is not null; a++)
                {
                    objective.Gradient[k + a * gap] -= rho * second[a] * difference;
                    for (var b = 0; b <= a; b++)
                    {
                        objective.Information[k + a * gap][k + b * gap] += rho * second[a] * second[b];
                    }
                }
            }
        }

        return total;
    }
}
