using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// Chooses log10 ρ for both axes: the best of a coarse grid, then a compass search around it. Each fit starts from
/// its neighbour's coefficients.
/// </summary>
/// <param name="fitAt">Fits at the given log10 ρ, from the given coefficients.</param>
internal sealed class SmoothingSearch(Func<double[], double[], SurfaceFit> fitAt, Criterion criterion, double[] start)
{
    public const double LeastLog10Rho = -2;
    public const double MostLog10Rho = 6;

    private const double GridStep = 2;
    private const double FinestStep = 1.0 / 256;
    private const double StepReduction = 4;
    private const double LeastImprovement = 1e-6;

    private static readonly (int Age, int Time)[] Directions = [(1, 0), (-1, 0), (0, 1), (0, -1)];

    private readonly HashSet<(double Age, double Time)> tried = [(MostLog10Rho, MostLog10Rho)];

    /// <summary>The smoothest surface comes first. If it does not converge, the search fails.</summary>
    private SurfaceFit best = fitAt([MostLog10Rho, MostLog10Rho], start);

    public SurfaceFit Run()
    {
        SearchGrid();
        SearchAroundBest();
        return best;
    }

    private void SearchGrid()
    {
        var smoothestInTime = best;
        for (var age = MostLog10Rho; age >= LeastLog10Rho; age -= GridStep)
        {
            smoothestInTime = Try(age, MostLog10Rho, smoothestInTime);
            var neighbour = smoothestInTime;
            for (var time = MostLog10Rho - GridStep; time >= LeastLog10Rho; time -= GridStep)
            {
                neighbour = Try(age, time, neighbour);
            }
        }
    }

    private void SearchAroundBest()
    {
        var step = GridStep / 2;
        while (step >= FinestStep)
        {
            var centre = best;
            foreach (var direction in Directions)
            {
                var age = best.Smoothing.Log10Rho[PenalisedSurface.AgeAxis] + direction.Age * step;
                var time = best.Smoothing.Log10Rho[PenalisedSurface.TimeAxis] + direction.Time * step;
                Try(Math.Clamp(age, LeastLog10Rho, MostLog10Rho), Math.Clamp(time, LeastLog10Rho, MostLog10Rho), best);
            }

            var hasImproved = !ReferenceEquals(best, centre);
            if (!hasImproved)
            {
                step /= StepReduction;
            }
        }
    }

    /// <summary>Returns the new fit, or the neighbour if the point was tried before or does not converge.</summary>
    private SurfaceFit Try(double age, double time, SurfaceFit neighbour)
    {
        var isNew = tried.Add((age, time));
        if (!isNew)
        {
            return neighbour;
        }

        try
        {
            var fit = fitAt([age, time], neighbour.Maximum.Point);
            if (Score(fit) < Score(best) - LeastImprovement)
            {
                best = fit;
            }

            return fit;
        }
        catch (NoMaximumException)
        {
            // A sparse surface cannot be fitted with so little smoothing.
            return neighbour;
        }
    }

    private double Score(SurfaceFit fit) => criterion == Criterion.Bic ? fit.Smoothing.Bic : fit.Smoothing.Aic;
}
