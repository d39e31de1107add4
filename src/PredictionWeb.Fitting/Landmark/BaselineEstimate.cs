using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>The death times from <c>First</c> to before <c>End</c>, of whose jumps a window takes this share.</summary>
public readonly record struct DeathRange(int First, int End, double Share);

/// <summary>
/// The baseline hazard over the window that starts at <c>Landmark</c>: a weighted sum of Breslow's jumps, plus the
/// hazard that is <c>Assumed</c> where the cohort has no events.
/// </summary>
public sealed record BaselineWindow(double Landmark, DeathRange[] Ranges, double Assumed = 0)
{
    /// <summary>How much a running total over the death times grows in the window.</summary>
    public double Across(double[] total) => Ranges.Sum(range => range.Share * (total[range.End] - total[range.First]));
}

/// <summary>The baseline as it is stored, and the <c>Windows</c> at which its uncertainty is kept.</summary>
public sealed record BaselineEstimate(double[] Knots, double[] Cumulative, BaselineWindow[] Windows, bool Smooth)
{
    /// <summary>
    /// A cause that has no event in some window gets this many more, spread over all windows, so that its risk is small
    /// and uncertain instead of a certain 0. This is the mean of Jeffreys' posterior for a count of 0.
    /// </summary>
    public const double AssumedEvents = 0.5;

    private const int GridSteps = 20;
    private const int MostStepsPerWindow = 20;

    /// <summary>The starts of the windows at which the uncertainty is kept.</summary>
    public static double[] GridOf(RiskSets sets) => Times.Divide(sets.Landmarks[0], sets.Landmarks[^1], GridSteps);

    /// <summary>Breslow's step function, from a likelihood whose risk sets have been summed.</summary>
    public static BaselineEstimate Steps(LandmarkLikelihood likelihood)
    {
        var sets = likelihood.Sets;
        var windows = GridOf(sets)
            .Select(sets.At)
            .Select(set => new BaselineWindow(set.Landmark, [new(set.FirstDeath, set.EndDeath, Share: 1)]));
        return new(sets.DeathTimes, likelihood.Cumulative[1..], [.. windows], Smooth: false);
    }

    /// <summary>
    /// Breslow's estimate at round times, joined by straight lines, which shows no patient's event time.
    /// </summary>
    public static BaselineEstimate Smoothed(LandmarkLikelihood likelihood)
    {
        var sets = likelihood.Sets;
        var times = RoundTimes(sets);
        var deaths = Array.ConvertAll(times, time => Times.CountUpTo(sets.DeathTimes, time));
        var assumedRate = LacksEvents(likelihood) ? AssumedEvents / YearsAtRisk(sets) : 0;

        BaselineWindow WindowFrom(double s)
        {
            var ranges = new List<DeathRange>();
            for (var step = 1; step < times.Length; step++)
            {
                var overlap = Math.Min(times[step], s + sets.Window) - Math.Max(times[step - 1], s);
                if (overlap > 0)
                {
                    ranges.Add(new(deaths[step - 1], deaths[step], overlap / (times[step] - times[step - 1])));
                }
            }

            return new(s, [.. ranges], assumedRate * sets.Window);
        }

        double CumulativeAt(double time, int passed) => likelihood.Cumulative[passed] + assumedRate * (time - times[0]);
        return new(times, [.. times.Zip(deaths, CumulativeAt)], [.. GridOf(sets).Select(WindowFrom)], Smooth: true);
    }

    /// <summary>Whether some window that the model answers for has none of the likelihood's events.</summary>
    public static bool LacksEvents(LandmarkLikelihood likelihood)
    {
        var sets = likelihood.Sets;
        var firstEmpty = LandmarkTimes.FirstWithoutEvents(
            sets.Cohort,
            likelihood.Deaths.Died,
            sets.Landmarks[0],
            sets.Window
        );
        return Times.AtMost(firstEmpty, sets.Landmarks[^1]);
    }

    public LandmarkBaseline Stored(double offset, double[][] jointCovariance)
    {
        var grid = Array.ConvertAll(Windows, window => window.Landmark);
        return new(Knots, Cumulative, offset, grid, jointCovariance) { Smooth = Smooth };
    }

    private static double[] RoundTimes(RiskSets sets)
    {
        var from = sets.Landmarks[0];
        var to = sets.Landmarks[^1] + sets.Window;
        var step = Times.RoundStep(sets.Window / MostStepsPerWindow);
        var steps = (int)Math.Ceiling((to - from) / step);
        return Times.RoundGrid(from, to, Math.Max(steps, 1));
    }

    /// <summary>
    /// The patients' years under observation between the first landmark and the end of the last window.
    /// </summary>
    private static double YearsAtRisk(RiskSets sets)
    {
        double Held(double time) => Math.Clamp(time, sets.Landmarks[0], sets.Landmarks[^1] + sets.Window);
        var years = sets.Cohort.Time.Select((exit, i) => Held(exit) - Held(sets.Cohort.Entry?[i] ?? 0)).Sum();
        return Math.Max(years, sets.Window);
    }
}
