using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>One subgroup's observed minus predicted risk at one time, and its mean predicted risk.</summary>
internal sealed record SubgroupError(Measurement Difference, double Expected);

/// <summary>
/// Compares observed and predicted risk at each level of a category, and in the outer tenths of a number.
/// </summary>
internal sealed class SubgroupCalibration(Cohort cohort)
{
    private const double TailShare = 0.1;

    /// <summary>A subgroup is measured if the state of this many patients is known.</summary>
    private const int FewestKnown = 20;

    /// <summary>With delayed entry, this many must be under observation within the first part of the period.</summary>
    private const int FewestEarly = 10;

    private const double EarlyShare = 0.1;
    private const int MostDecimals = 12;

    private readonly Group[] groups = [.. cohort.Variables.SelectMany(GroupsOf)];

    /// <summary>For each subgroup, the indexes of its members among the judged patients.</summary>
    public int[][] Members(JudgedPatients patients)
    {
        var members = new List<int[]>();
        foreach (var ofVariable in groups.GroupBy(group => group.Variable))
        {
            var values = patients.ValuesOf(ofVariable.Key);
            foreach (var group in ofVariable)
            {
                members.Add([.. Enumerable.Range(0, values.Length).Where(i => group.Holds(values[i]))]);
            }
        }

        return [.. members];
    }

    /// <summary>
    /// Each subgroup has weights of its own, since follow-up often differs between them. Null for one that is too
    /// small, or that holds everybody.
    /// </summary>
    public static SubgroupError? Measure(KnownOutcomes all, double[] risks, int[] members, Interval period)
    {
        if (members.Length < FewestKnown || members.Length == all.Count)
        {
            return null;
        }

        var known = all.Among(members);
        var isObservedEarly = known.EnteredBy(period.From + EarlyShare * (period.To - period.From)) >= FewestEarly;
        if (!known.IsFollowed || known.Known < FewestKnown || !isObservedEarly)
        {
            return null;
        }

        var risk = Vectors.Select(risks, members);
        var (observed, influence) = known.Mean(known.Case);
        var expected = known.MeanPrediction(risk);
        Vectors.Add(influence, -1, expected.Influence);

        // With few events the estimated error is too small, so it is at least that of correct predictions.
        var errorIfCorrect = Math.Sqrt(risk.Average(p => p * (1 - p)) / known.Known);
        var se = Math.Max(KnownOutcomes.StandardError(influence), errorIfCorrect);
        return new(Measurement.Plain(observed - expected.Value, se), expected.Value);
    }

    /// <summary>
    /// The subgroups that were measured at some time, from <c>errors[time][subgroup]</c>; null if none was.
    /// </summary>
    public Subgroup[]? Trace(double[] times, SubgroupError?[][] errors)
    {
        var traced = new List<Subgroup>();
        foreach (var (index, group) in groups.Index())
        {
            var byTime = Array.ConvertAll(errors, atTime => atTime[index]);
            if (Measurement.Trace(times, byTime.Select(error => error?.Difference)) is { } difference)
            {
                var expected = Array.ConvertAll(difference.Times, time => byTime[Array.IndexOf(times, time)]!.Expected);
                traced.Add(new(group.Variable.Covariate.Name, group.Name, difference, expected));
            }
        }

        return traced.Count > 0 ? [.. traced] : null;
    }

    private static IEnumerable<Group> GroupsOf(Variable variable) =>
        variable.Covariate.Levels is { } levels
            ? levels.Select((level, index) => new Group(variable, level, index, index))
            : OuterTenths(variable);

    /// <summary>The limits are rounded inwards. A limit that would take in everybody moves to the next value.</summary>
    private static Group[] OuterTenths(Variable variable)
    {
        double[] sorted = [.. variable.Known().Order()];
        if (sorted.Length == 0 || sorted[0] == sorted[^1])
        {
            return [];
        }

        var last = (int)Math.Ceiling(TailShare * sorted.Length) - 1;
        var low = Math.Min(sorted[last], Array.FindLast(sorted, value => value < sorted[^1]));
        var high = Math.Max(sorted[^(last + 1)], Array.Find(sorted, value => value > sorted[0]));
        var spread = high > low ? high - low : sorted[^1] - sorted[0];
        var decimals = (int)Math.Clamp(1 - Math.Floor(Math.Log10(spread)), 0, MostDecimals);
        low = Rounded(low, decimals, MidpointRounding.ToPositiveInfinity);
        high = Rounded(high, decimals, MidpointRounding.ToNegativeInfinity);
        string Name(double limit, double extreme, string beyond) =>
            variable.Covariate.Describe(limit) + (limit == extreme ? "" : beyond);
        return
        [
            new(variable, Name(low, sorted[0], " or less"), double.NegativeInfinity, low),
            new(variable, Name(high, sorted[^1], " or more"), high, double.PositiveInfinity),
        ];
    }

    /// <summary>A value such as 1.1 is already round, though its binary form lies a little to one side.</summary>
    private static double Rounded(double value, int decimals, MidpointRounding direction) =>
        Math.Round(value, decimals) == value ? value : Math.Round(value, decimals, direction);

    private sealed record Group(Variable Variable, string Name, double From, double To)
    {
        public bool Holds(double value) => value >= From && value <= To;
    }
}
