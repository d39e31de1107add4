using MathNet.Numerics.RootFinding;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>
/// Simulated patients. <c>draw</c> gives one's covariate values and what would happen to them if nobody were censored.
/// </summary>
public sealed class Population(
    string[] covariates,
    string[] causes,
    Func<Random, (double[] Values, (double Time, int Cause) Fate)> draw
)
{
    private const int ReferencePatients = 200_000;
    private const int ReferenceStream = -1;
    private const double MonthsPerYear = 12;

    private readonly Outcome outcome = new([.. causes.Select(name => new Cause(name, name))], "event-free");
    private readonly Covariate[] coding =
    [
        .. covariates.Select(name => new Covariate { Name = name, Type = CovariateType.Number }),
    ];
    private double[]? reference;

    /// <summary>
    /// The c for which censoring that is uniform on (0, c) takes the given share, E min(T, c) / c, of a large fixed
    /// sample.
    /// </summary>
    public double CensoringLimit(double share)
    {
        var random = new SeededRandom(SeededRandom.DefaultSeed, ReferenceStream);
        var times = reference ??= [.. Enumerable.Range(0, ReferencePatients).Select(_ => draw(random).Fate.Time)];
        double ExcessShare(double limit) => times.Average(time => Math.Min(time, limit)) / limit - share;
        return Brent.FindRoot(ExcessShare, lowerBound: 1e-3, upperBound: 1e3, accuracy: 1e-6);
    }

    /// <summary>
    /// Censored uniformly on (0, <paramref name="censoringLimit"/>). In <paramref name="wholeMonths"/>, events are
    /// rounded up and censorings down.
    /// </summary>
    public Cohort Sample(Random random, int patients, double censoringLimit, bool wholeMonths = false)
    {
        var time = new double[patients];
        var cause = new int[patients];
        var columns = Matrix.Zero(coding.Length, patients);
        for (var i = 0; i < patients; i++)
        {
            // The order of these two draws decides which cohort a seed gives.
            var censoringTime = censoringLimit * random.NextDouble();
            var (values, (eventTime, eventCause)) = draw(random);
            if (wholeMonths)
            {
                eventTime = Math.Ceiling(MonthsPerYear * eventTime) / MonthsPerYear;
                censoringTime = Math.Max(Math.Floor(MonthsPerYear * censoringTime), 1) / MonthsPerYear;
            }

            var isObserved = eventTime <= censoringTime;
            time[i] = isObserved ? eventTime : censoringTime;
            cause[i] = isObserved ? eventCause : 0;
            for (var column = 0; column < values.Length; column++)
            {
                columns[column][i] = values[column];
            }
        }

        var variables = coding.Zip(columns, (covariate, column) => new Variable(covariate, column));
        return Cohort.Create(time, cause, outcome, [.. variables]);
    }
}
