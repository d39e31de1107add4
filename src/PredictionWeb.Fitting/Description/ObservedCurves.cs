using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Fitting.Description;

/// <summary>A cohort's observed curves, as far as its follow-up supports them.</summary>
internal sealed class ObservedCurves
{
    private const int MostRoundSteps = 8;

    /// <summary>A curve with more steps than this is given on an even grid.</summary>
    private const int MostPoints = 400;

    private const int GridDecimals = 12;

    private readonly Cohort cohort;
    private readonly double end;

    public ObservedCurves(Cohort cohort)
    {
        this.cohort = cohort;
        end = cohort.SupportedFollowUp;
        var step = RoundStep(end / MostRoundSteps);
        var multiples = Enumerable.Range(0, MostRoundSteps + 1).Select(k => Math.Round(k * step, GridDecimals));
        RoundTimes = [.. multiples.Where(time => Times.AtMost(time, end))];
    }

    public double[] RoundTimes { get; }

    /// <summary>The curve of the patients at the given ascending positions, until the last of them leaves.</summary>
    public ObservedSurvival Survival(int[] positions)
    {
        var time = Variable.Gather(cohort.Time, positions);
        var entry = cohort.Entry is null ? null : Variable.Gather(cohort.Entry, positions);
        var table = new RiskTable(time, Variable.Gather(cohort.Cause, positions), entry);

        // At time 0, those who are followed from the start are counted.
        int NotYetEntered(double at) => entry?.Count(start => start > 0 && Times.AtMost(at, start)) ?? 0;
        var atRisk = Array.ConvertAll(RoundTimes, at => time.Length - Times.CountBefore(time, at) - NotYetEntered(at));
        return new(time.Length, table.Events.Sum(), KaplanMeier.At(table, CurveTimes(table)), atRisk);
    }

    public Dictionary<string, ObservedIncidence> Incidence()
    {
        var curves = AalenJohansen.Incidence(cohort, CurveTimes(RiskTable.Of(cohort)));
        var horizons = RoundTimes[1..];
        var causes = new Dictionary<string, ObservedIncidence>();
        foreach (var (index, cause) in cohort.Outcome.Causes.Index())
        {
            var measures = Array.ConvertAll(horizons, horizon => RiskAndTimeLost(index + 1, horizon));
            var risk = Measurement.Trace(horizons, measures.Select(measure => measure.Risk));
            var timeLost = Measurement.Trace(horizons, measures.Select(measure => measure.TimeLost));
            causes[cause.Name] = new(curves[index], risk, timeLost);
        }

        return causes;
    }

    /// <summary>A round step, with 2 years in place of 2.5 where that is enough.</summary>
    private static double RoundStep(double least) => least is > 1 and <= 2 ? 2 : Times.RoundStep(least);

    private (Measurement? Risk, Measurement? TimeLost) RiskAndTimeLost(int cause, double horizon)
    {
        var known = new KnownOutcomes(cohort.Time, cohort.Cause, cause, horizon, cohort.Entry);
        Measurement Observed(double[] values, Quantity quantity)
        {
            var (mean, influence) = known.Mean(values);
            return PointAccuracy.ObservedMean(known, mean, influence, quantity);
        }

        return known.IsFollowed
            ? (Observed(known.Case, Quantity.Risk), Observed(known.TimeLost(), Quantity.TimeLost))
            : (null, null);
    }

    /// <summary>Time 0, the round times, and each time of an event or else an even grid.</summary>
    private double[] CurveTimes(RiskTable table)
    {
        var last = Math.Min(end, table.Time[^1]);
        double[] eventTimes = [.. table.Time.Where((_, step) => table.Events[step] > 0)];
        var steps = eventTimes.Length <= MostPoints ? eventTimes : Times.Divide(0, last, MostPoints);
        return [.. steps.Union(RoundTimes).Where(time => time < last).Append(last).Order()];
    }
}
