using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// <c>AgeShift</c> is ½ when ages are completed years. <c>OpenFrom</c> is the age at which an open last group starts.
/// </summary>
public sealed record SurfaceAxes(Axis Age, Axis Time, double AgeShift, double? OpenFrom)
{
    private const double OldestAge = 150;
    private const double DefaultAgeStep = 1;
    private const double YearsPerAgeSegment = 8;
    private const int FewestAgeSegments = 3;
    private const int MostAgeSegments = 10;
    private const int DefaultTimeBins = 40;
    private const int DefaultTimeSegments = 7;

    // By default an open group spans at least so many years, and reaches at least this age.
    private const double LeastOpenGroupYears = 10;
    private const double LeastOpenGroupEnd = 100;

    /// <summary>
    /// Fills in what the options leave out from the data, and refuses axes that do not hold the cohort.
    /// </summary>
    public static SurfaceAxes Of(Cohort cohort, TwoTimeScalesOptions options, FitLimits limits)
    {
        var ages = cohort[options.Age];
        var name = Prose.Quote(options.Age);
        var recorded = ages.Known();
        var youngest = recorded.Min();
        var oldest = recorded.Max();
        var ageRange = $"{name} runs from {Prose.Number(youngest)} to {Prose.Number(oldest)}";
        Require(
            youngest >= 0 && oldest <= OldestAge,
            $"{ageRange}, which is not an age in years. "
                + "Use a column in years, and list codes for an unknown age under 'missing'."
        );

        var openFrom = StartOfOpenGroup(ages, name);
        var areCompletedYears = Array.TrueForAll(recorded, double.IsInteger);
        var shift = areCompletedYears ? 0.5 : 0;
        var ageAxis = AgeAxis(options.AgeAxis, youngest + shift, oldest + shift, openFrom);
        Check(ageAxis, "ageAxis", limits);

        var youngestBin = ageAxis.BinFrom(youngest + shift);
        var oldestBin = ageAxis.BinFrom(oldest + shift);
        Require(
            youngestBin >= 0 && oldestBin < ageAxis.Bins,
            $"{ageRange}, and 'ageAxis' holds only {Prose.Number(ageAxis.From)} "
                + $"to under {Prose.Number(ageAxis.To)}. Widen it, or leave it out."
        );
        if (openFrom is { } openAge)
        {
            var openBin = ageAxis.BinFrom(openAge);
            var startsAtEdge = Times.Tied(ageAxis.Edge(openBin), openAge);
            var hasTwoBinsBelow = openBin >= youngestBin + 2;
            Require(
                startsAtEdge && hasTwoBinsBelow,
                $"The open group of {name} must start at the edge of an age bin, "
                    + "with at least two bins of patients below it. Change 'from' or 'step' of 'ageAxis'."
            );
        }

        var timeAxis = TimeAxis(options.TimeAxis, cohort.SupportedFollowUp);
        if (options.TimeAxis.To is null && LateGap(cohort, timeAxis) is { } gap)
        {
            timeAxis = timeAxis with { To = Math.Round(timeAxis.Edge(timeAxis.BinFrom(gap.From)), 12) };
        }

        Check(timeAxis, "timeAxis", limits);
        return new(ageAxis, timeAxis, shift, openFrom);
    }

    public static AxisOptions Describe(Axis axis) => new(axis.From, axis.To, axis.Step, axis.Segments);

    /// <summary>The bin of a recorded age. An imputed age may lie beyond the axis, and is held within it.</summary>
    public int AgeBinOf(double age) => Math.Clamp(Age.BinFrom(age + AgeShift), 0, Age.Bins - 1);

    /// <summary>A period without observation that only a few patients follow. A default axis ends before it.</summary>
    private static Interval? LateGap(Cohort cohort, Axis timeAxis)
    {
        const int FewPatients = 10;
        var gap = UnobservedPeriod.First(cohort, timeAxis.To);
        var precedesFew = gap is not null && cohort.Count - cohort.FirstAfter(gap.From) < FewPatients;
        return precedesFew ? gap : null;
    }

    private static double? StartOfOpenGroup(Variable ages, string name)
    {
        if (ages.Open is null)
        {
            return null;
        }

        var starts = ages.Values.Where((_, i) => ages.Open[i]).Distinct().Order().ToArray();
        var groups = Prose.List(starts.Select(age => Prose.Number(age) + "+"));
        Require(starts.Length <= 1, $"{name} has more than one open group: {groups}. Recode them as the lowest.");
        return starts.Length == 0 ? null : starts[0];
    }

    private static Axis AgeAxis(AxisOptions given, double youngest, double oldest, double? openFrom)
    {
        var step = given.Step ?? DefaultAgeStep;
        var knownEdge = given.To ?? openFrom ?? 0;
        var from = given.From ?? knownEdge + Math.Floor((youngest - knownEdge) / step) * step;

        var oldestHeld = oldest;
        if (openFrom is { } openAge)
        {
            var openGroupEnd = Math.Max(openAge + LeastOpenGroupYears, LeastOpenGroupEnd);
            oldestHeld = Math.Max(openGroupEnd - step / 2, oldest);
        }

        var bins = Math.Floor((oldestHeld - from) / step + 1e-9) + 1;
        var to = given.To ?? from + bins * step;
        var usualSegments = (int)Math.Round((to - from) / YearsPerAgeSegment);
        var segments = given.Segments ?? Math.Clamp(usualSegments, FewestAgeSegments, MostAgeSegments);
        return new(from, to, step, segments);
    }

    private static Axis TimeAxis(AxisOptions given, double followUp)
    {
        var segments = given.Segments ?? DefaultTimeSegments;
        if (given.To is { } end)
        {
            var binsToEnd = Math.Ceiling(end / Times.RoundStep(end / DefaultTimeBins) - 1e-9);
            return new(0, end, given.Step ?? end / binsToEnd, segments);
        }

        var step = given.Step ?? Times.RoundStep(followUp / DefaultTimeBins);
        var bins = Math.Ceiling(followUp / step - 1e-7);
        return new(0, Math.Round(bins * step, 12), step, segments);
    }

    private static void Check(Axis axis, string key, FitLimits limits)
    {
        Describe(axis).RequireWithin(limits, key);
        var endsAtEdge = Math.Abs(axis.Edge(axis.Bins) - axis.To) < 1e-6 * axis.Step;
        Require(
            axis.Bins >= 2 && endsAtEdge,
            $"'{key}' runs from {Prose.Number(axis.From)} to {Prose.Number(axis.To)}, "
                + $"which is not two or more whole steps of {Prose.Number(axis.Step)}. Change 'to' or 'step'."
        );
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new RefusalException(message);
        }
    }
}
