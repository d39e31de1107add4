using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary><c>AgeShift</c> is ½ when ages are completed years. <c>OpenFrom</c> is the age at which an open last group starts.</summary>
public sealed record SurfaceAxes(Axis Age, Axis Time, double AgeShift, double? OpenFrom)
{
    private const double OldestAge = 150;

    /// <summary>Fills in what the options leave out from the data, and refuses axes that do not hold the cohort.</summary>
    public static SurfaceAxes Of(Cohort cohort, TwoTimeScalesOptions options, FitLimits limits)
    {
        var ages = cohort[options.Age];
        var (youngest, oldest, shift) = (
            ages.Values.Min(),
            ages.Values.Max(),
            Array.TrueForAll(ages.Values, double.IsInteger) ? 0.5 : 0
        );
        var (name, open) = (
            Prose.Quote(options.Age),
            ages.Open is null ? [] : ages.Values.Where((_, i) => ages.Open[i]).Distinct().Order().ToArray()
        );
        Require(
            youngest >= 0 && oldest <= OldestAge,
            $"{name} runs from {Prose.Number(youngest)} to {Prose.Number(oldest)}, which is not an age in years. "
                + "Use a column in years, and list codes for an unknown age under 'missing'."
        );
        Require(
            open.Length <= 1,
            $"{name} has more than one open group: {Prose.List(open.Select(age => Prose.Number(age) + "+"))}. Recode them as the lowest."
        );

        var ageStep = options.AgeAxis.Step ?? 1;
        var anchor = options.AgeAxis.To ?? open.FirstOrDefault();
        var from = options.AgeAxis.From ?? anchor + Math.Floor((youngest + shift - anchor) / ageStep) * ageStep;
        var end = open is [var limit]
            ? Math.Max(Math.Max(limit + 10, 100) - ageStep / 2, oldest + shift)
            : oldest + shift;
        var to = options.AgeAxis.To ?? from + (Math.Floor((end - from) / ageStep + 1e-9) + 1) * ageStep;
        var age = Checked(
            new(from, to, ageStep, options.AgeAxis.Segments ?? Math.Clamp((int)Math.Round((to - from) / 8), 3, 10)),
            "ageAxis",
            limits
        );
        Require(
            age.BinFrom(youngest + shift) >= 0 && age.BinFrom(oldest + shift) < age.Bins,
            $"{name} runs from {Prose.Number(youngest)} to {Prose.Number(oldest)}, "
                + $"and 'ageAxis' holds only {Prose.Number(from)} to under {Prose.Number(to)}. Widen it, or leave it out."
        );
        Require(
            open is not [var first]
                || (
                    Times.Tied(age.Edge(age.BinFrom(first)), first)
                    && age.BinFrom(first) > age.BinFrom(youngest + shift) + 1
                ),
            $"The open group of {name} must start at the edge of an age bin, with at least two bins of patients below it. Change 'from' or 'step' of 'ageAxis'."
        );

        var timeStep = options.TimeAxis.Step
            ?? (
                options.TimeAxis.To is { } given
                    ? given / Math.Ceiling(given / Times.RoundStep(given / 40) - 1e-9)
                    : Times.RoundStep(cohort.SupportedFollowUp / 40)
            );
        var time = new Axis(
            0,
            options.TimeAxis.To ?? Math.Round(Math.Ceiling(cohort.SupportedFollowUp / timeStep - 1e-7) * timeStep, 12),
            timeStep,
            options.TimeAxis.Segments ?? 7
        );
        return new(age, Checked(time, "timeAxis", limits), shift, open is [var start] ? start : null);
    }

    public static AxisOptions Describe(Axis axis) => new(axis.From, axis.To, axis.Step, axis.Segments);

    private static Axis Checked(Axis axis, string key, FitLimits limits)
    {
        Describe(axis).RequireWithin(limits, key);
        Require(
            axis.Bins >= 2 && Math.Abs(axis.Edge(axis.Bins) - axis.To) < 1e-6 * axis.Step,
            $"'{key}' runs from {Prose.Number(axis.From)} to {Prose.Number(axis.To)}, which is not two or more whole steps of {Prose.Number(axis.Step)}. Change 'to' or 'step'."
        );
        return axis;
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new RefusalException(message);
        }
    }
}
