using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Reports.ModelCards;

/// <summary>Counts of patients as the clinic side shows them: none under 5, and none from which one under 5 follows by subtraction.</summary>
internal static class SmallCounts
{
    public const int Least = 5;

    public const string Small = "<5";

    public const string Masked = "masked";

    public static bool IsSmall(int count) => count < Least;

    public static string Of(int count) => IsSmall(count) ? Small : $"{count:N0}";

    /// <summary>
    /// The parts of a whole whose total is shown. The small parts are pooled with the first large ones, until the pool is so big that each
    /// small part could be anything from 0 to 4. Taking the largest or smallest instead would itself bound what is hidden.
    /// </summary>
    public static string[] Parts(IReadOnlyList<int> counts)
    {
        var (total, small) = (counts.Sum(), counts.Where(IsSmall).ToList());
        var (pool, room, joined) = (small.Sum(), (Least - 1) * small.Count, new List<int>());
        bool Hides() => small.Count == 0 || (joined.Count > 0 && pool >= room + Least * joined.Count);
        foreach (var (index, count) in counts.Index().Where(part => !IsSmall(part.Item)).TakeWhile(_ => !Hides()))
        {
            joined.Add(index);
            pool += count;
        }

        var ranged = Hides() && joined.Count == 1;
        return
        [
            .. counts.Select(
                (count, index) =>
                    joined.Contains(index) ? (ranged ? $"{pool - room:N0} to {pool:N0}" : Masked)
                    : IsSmall(count) ? (ranged ? Small : Masked)
                    : $"{count:N0} ({100.0 * count / total:0}%)"
            ),
        ];
    }

    /// <summary>The sum of parts that are shown by <see cref="Of"/>: a range if any is small.</summary>
    public static string Total(IReadOnlyList<int> counts)
    {
        var (known, small) = (counts.Where(count => !IsSmall(count)).Sum(), counts.Count(IsSmall));
        return small == 0 ? $"{known:N0}" : $"{known:N0} to {known + (Least - 1) * small:N0}";
    }

    /// <summary>A count that overlaps others, as recurrences or deaths overlap deaths. It is masked if it is within 4 of any of them.</summary>
    public static string Beside(int count, IEnumerable<int> others) =>
        IsSmall(count) || others.Any(other => IsSmall(Math.Abs(other - count))) ? Masked : $"{count:N0}";

    /// <summary>
    /// The report without the times at which a curve rests on fewer than 5 patients with the event, or without it, since the observed risk
    /// there is as good as a count. The risk of any event goes too where a cause's does, because the other causes could be taken from it.
    /// </summary>
    public static ValidationReport Accuracy(Calculator calculator, ValidationReport report)
    {
        static bool IsOfCause(string curve) => curve.Contains('.');
        static IEnumerable<double> Thin(Accuracy accuracy) =>
            accuracy.Times.Where(
                (time, point) => IsSmall(accuracy.Events[point]) || accuracy.CIndex?.IndexOf(time) is null or < 0
            );
        Model Named(string model) => calculator.Models.First(own => own.Name == model);

        // A landmark model's risk at 0 is the risk of any event by the end of its window.
        IEnumerable<double> ThinCauses(Model model) =>
            from other in report.Models
            where Named(other.Key).Outcome.SameAs(model.Outcome)
            from curve in other.Value
            where IsOfCause(curve.Key)
            from time in Thin(curve.Value)
            where model is not LandmarkModel landmark || Times.Tied(time, landmark.Window)
            select model is LandmarkModel ? 0 : time;
        return report with
        {
            Models = report.Models.ToDictionary(
                model => model.Key,
                model =>
                    model
                        .Value.Select(curve =>
                            KeyValuePair.Create(
                                curve.Key,
                                Without(
                                    curve.Value,
                                    [.. Thin(curve.Value), .. IsOfCause(curve.Key) ? [] : ThinCauses(Named(model.Key))]
                                )
                            )
                        )
                        .Where(curve => curve.Value.Times.Length > 0)
                        .ToDictionary()
            ),
        };
    }

    private static Accuracy Without(Accuracy accuracy, double[] hidden)
    {
        double[] times = [.. accuracy.Times.Except(hidden)];
        Curve? Kept(Curve? curve) => curve?.At(times) is { Times.Length: > 0 } kept ? kept : null;
        return new(
            accuracy.Patients,
            times,
            [.. accuracy.Events.Where((_, point) => times.Contains(accuracy.Times[point]))]
        )
        {
            Observed = Kept(accuracy.Observed),
            Expected = Kept(accuracy.Expected),
            ObservedOverExpected = Kept(accuracy.ObservedOverExpected),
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
