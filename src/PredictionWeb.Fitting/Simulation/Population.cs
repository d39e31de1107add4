using MathNet.Numerics.RootFinding;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>Invented patients. <c>draw</c> gives one's covariate values and what would happen to them if nobody were censored.</summary>
public sealed class Population(
    string[] covariates,
    string[] causes,
    Func<Random, (double[] Values, (double Time, int Cause) Fate)> draw
)
{
    private const int Reference = 200_000;

    private readonly Outcome outcome = new([.. causes.Select(name => new Cause(name, name))], "event-free");
    private readonly Covariate[] coding =
    [
        .. covariates.Select(name => new Covariate { Name = name, Type = CovariateType.Number }),
    ];
    private double[]? reference;

    /// <summary>The c for which censoring that is uniform on (0, c) takes the given share, E min(T, c) / c, of a large fixed sample.</summary>
    public double CensoringLimit(double share)
    {
        var random = new SeededRandom(SeededRandom.DefaultSeed, -1);
        var times = reference ??= [.. Enumerable.Range(0, Reference).Select(_ => draw(random).Fate.Time)];
        return Brent.FindRoot(limit => times.Average(time => Math.Min(time, limit)) / limit - share, 1e-3, 1e3, 1e-6);
    }

    /// <summary>Censored uniformly on (0, <paramref name="censoringLimit"/>). In <paramref name="wholeMonths"/>, events are rounded up and censorings down.</summary>
    public Cohort Sample(Random random, int patients, double censoringLimit, bool wholeMonths = false)
    {
        var (time, cause, values) = (new double[patients], new int[patients], Matrix.Zero(coding.Length, patients));
        for (var i = 0; i < patients; i++)
        {
            var ((own, fate), followed) = (draw(random), censoringLimit * random.NextDouble());
            if (wholeMonths)
            {
                (fate.Time, followed) = (
                    Math.Ceiling(12 * fate.Time) / 12,
                    Math.Max(Math.Floor(12 * followed), 1) / 12
                );
            }

            (time[i], cause[i]) = fate.Time <= followed ? fate : (followed, 0);
            for (var column = 0; column < own.Length; column++)
            {
                values[column][i] = own[column];
            }
        }

        return Cohort.Create(
            time,
            cause,
            outcome,
            [.. coding.Zip(values, (covariate, own) => new Variable(covariate, own))]
        );
    }
}
