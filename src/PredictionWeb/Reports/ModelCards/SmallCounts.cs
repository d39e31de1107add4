namespace PredictionWeb.Reports.ModelCards;

/// <summary>
/// Counts of patients as the clinic sees them: none under 5, and none from which one under 5 follows by subtraction.
/// </summary>
internal static class SmallCounts
{
    public const int Least = 5;

    public const string Small = "<5";

    public const string Masked = "masked";

    private const int LargestSmall = Least - 1;

    public static bool IsSmall(int count) => count < Least;

    public static string Of(int count) => IsSmall(count) ? Small : $"{count:N0}";

    /// <summary>
    /// The parts of a whole whose total is shown. The small parts are pooled with the first large ones, until the
    /// pool is so big that each small part could be anything from 0 to 4. Taking the largest or the smallest instead
    /// would itself bound what is hidden.
    /// </summary>
    public static string[] Parts(IReadOnlyList<int> counts)
    {
        var smallParts = counts.Where(IsSmall).ToList();
        var mostInSmallParts = LargestSmall * smallParts.Count;
        var pool = smallParts.Sum();
        var pooledLargeParts = new List<int>();
        var isHidden = smallParts.Count == 0;
        for (var index = 0; index < counts.Count && !isHidden; index++)
        {
            if (!IsSmall(counts[index]))
            {
                pooledLargeParts.Add(index);
                pool += counts[index];
                isHidden = pool >= mostInSmallParts + Least * pooledLargeParts.Count;
            }
        }

        var total = counts.Sum();
        var showsRanges = isHidden && pooledLargeParts.Count == 1;
        string Describe(int count, int index)
        {
            if (pooledLargeParts.Contains(index))
            {
                return showsRanges ? $"{pool - mostInSmallParts:N0} to {pool:N0}" : Masked;
            }

            if (IsSmall(count))
            {
                return showsRanges ? Small : Masked;
            }

            return $"{count:N0} ({100.0 * count / total:0}%)";
        }

        return [.. counts.Select(Describe)];
    }

    /// <summary>The sum of parts that are shown by <see cref="Of"/>: a range if any is small.</summary>
    public static string Total(IReadOnlyList<int> counts)
    {
        var shown = counts.Where(count => !IsSmall(count)).Sum();
        var mostHidden = LargestSmall * counts.Count(IsSmall);
        return mostHidden == 0 ? $"{shown:N0}" : $"{shown:N0} to {shown + mostHidden:N0}";
    }

    /// <summary>A count that overlaps others, as "recurrence or death" overlaps "death".</summary>
    public static string Beside(int count, IEnumerable<int> others)
    {
        var revealsSmallCount = others.Any(other => IsSmall(Math.Abs(other - count)));
        return IsSmall(count) || revealsSmallCount ? Masked : $"{count:N0}";
    }

    /// <summary>
    /// The report without the times at which a curve rests on fewer than 5 patients with the event, or without it,
    /// since the observed risk there reveals the count. The risk of any event is removed wherever a cause's risk is,
    /// because the other causes could be subtracted from it.
    /// </summary>
    public static ValidationReport Accuracy(Calculator calculator, ValidationReport report)
    {
        var models = report.Models.Keys.ToDictionary(name => name, name => VisibleCurves(calculator, report, name));
        return report with { Models = models };
    }

    private static Dictionary<string, Accuracy> VisibleCurves(
        Calculator calculator,
        ValidationReport report,
        string modelName
    )
    {
        var model = calculator.Models.First(candidate => candidate.Name == modelName);
        var sparseForACause = SparsePeriodsOfCauses(calculator, report, model.Outcome);
        bool IsSparseForACause(double time) => sparseForACause.Exists(period => IsSame(period, model.PeriodAt(time)));

        var visible = new Dictionary<string, Accuracy>();
        foreach (var (curve, accuracy) in report.Models[modelName])
        {
            var times = accuracy.Times.Except(SparseTimes(accuracy));
            double[] kept = IsOfOneCause(model, curve)
                ? [.. times]
                : [.. times.Where(time => !IsSparseForACause(time))];
            if (kept.Length > 0)
            {
                visible[curve] = Restricted(accuracy, kept);
            }
        }

        return visible;
    }

    private static bool IsOfOneCause(Model model, string curveName) =>
        model.Curves().Any(curve => curve.Name == curveName && curve.Cause is not null);

    /// <summary>The C-index is missing where too few patients are without the event.</summary>
    private static IEnumerable<double> SparseTimes(Accuracy accuracy)
    {
        bool HasCIndex(double time) => accuracy.CIndex?.IndexOf(time) >= 0;

        return accuracy.Times.Where((time, point) => IsSmall(accuracy.Events[point]) || !HasCIndex(time));
    }

    /// <summary>The periods after the time origin in which some cause of the outcome is sparse.</summary>
    private static List<Interval> SparsePeriodsOfCauses(Calculator calculator, ValidationReport report, Outcome outcome)
    {
        var periods =
            from model in calculator.Models
            where model.Outcome.SameAs(outcome)
            from curve in report.Models.GetValueOrDefault(model.Name) ?? []
            where IsOfOneCause(model, curve.Key)
            from time in SparseTimes(curve.Value)
            select model.PeriodAt(time);
        return [.. periods];
    }

    private static bool IsSame(Interval first, Interval second) =>
        Times.Tied(first.From, second.From) && Times.Tied(first.To, second.To);

    private static Accuracy Restricted(Accuracy accuracy, double[] times)
    {
        Curve? Kept(Curve? curve) => curve?.At(times) is { Times.Length: > 0 } kept ? kept : null;

        var events = accuracy.Events.Where((_, point) => times.Contains(accuracy.Times[point]));
        return new(accuracy.Patients, times, [.. events])
        {
            Observed = Kept(accuracy.Observed),
            Expected = Kept(accuracy.Expected),
            ObservedOverExpected = Kept(accuracy.ObservedOverExpected),
            CalibrationSlope = Kept(accuracy.CalibrationSlope),
            Auc = Kept(accuracy.Auc),
            CIndex = Kept(accuracy.CIndex),
            Brier = Kept(accuracy.Brier),
            ScaledBrier = Kept(accuracy.ScaledBrier),
            PredictionError = Kept(accuracy.PredictionError),
            Shrinkage = accuracy.Shrinkage,
            Calibration = accuracy.Calibration?.Where(plot => times.Contains(plot.Time)).ToArray(),
            Decision = accuracy.Decision?.Where(plot => times.Contains(plot.Time)).ToArray(),
        };
    }
}
