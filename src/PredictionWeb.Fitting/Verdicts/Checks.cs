using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Verdicts;

/// <summary>
/// Collects the results of a verdict's checks of one model, and knows which remedies suit that model.
/// </summary>
internal sealed class Checks(Model model, Cohort cohort)
{
    /// <summary>A level with fewer events than this is worth merging with another.</summary>
    private const int FewestEventsInLevel = 5;

    /// <summary>False for a recalibration, which cannot change the covariates or their effects.</summary>
    public bool CanRefit { get; init; }

    public List<Finding> Findings { get; } = [];

    public List<string> Passed { get; } = [];

    /// <summary>Automatic tuning, unless the model already has it.</summary>
    public Remedy? Tuning => CanRefit && model.Tuning is null ? new(RemedyKind.Tune) : null;

    /// <summary>
    /// A change that leaves less to estimate: tuning, or else doing without the level with fewest events.
    /// </summary>
    public Remedy? Simplification => Tuning ?? WithoutSparsestLevel();

    /// <summary>The sentence that proposes a remedy, with a space before it; empty if there is none.</summary>
    public static string Advice(Remedy? remedy) =>
        remedy?.Kind switch
        {
            RemedyKind.Tune => " Automatic tuning (\"tuning\": \"automatic\") may correct this.",
            RemedyKind.MergeLevels => $" Merging the levels {Prose.List(remedy.Levels!.Select(Prose.Quote))} of "
                + $"{Prose.Quote(remedy.Covariate!)} may help, since one of them has few events.",
            RemedyKind.RemoveCovariate =>
                $" Removing {Prose.Quote(remedy.Covariate!)} may help, since one of its levels has few events.",
            _ => "",
        };

    public void Add(VerdictLevel level, string code, EvidenceKind evidence, string message, Remedy? remedy = null) =>
        Findings.Add(
            new(code, message + Advice(remedy))
            {
                Level = level,
                Evidence = evidence,
                Remedy = remedy,
            }
        );

    /// <summary>Merges the level with its smaller neighbour. A covariate with two levels is removed.</summary>
    public Remedy? WithoutSparsestLevel()
    {
        var hadEvent = cohort.Events();
        var categories = model
            .Covariates.Select(name => cohort[name])
            .Where(variable => variable.Covariate.Levels is not null && variable.History is null);
        var sparsest = categories.MinBy(variable => variable.GroupCounts(hadEvent).Min());
        var events = sparsest?.GroupCounts(hadEvent) ?? [];
        if (!CanRefit || sparsest is null || events.Min() >= FewestEventsInLevel)
        {
            return null;
        }

        var covariate = sparsest.Covariate;
        if (events.Length <= 2)
        {
            return new(RemedyKind.RemoveCovariate, covariate.Name);
        }

        var level = Array.IndexOf(events, events.Min());
        int[] adjacent = [level - 1, level + 1];
        var neighbour = adjacent.Where(index => index >= 0 && index < events.Length).MinBy(index => events[index]);
        var first = Math.Min(level, neighbour);
        return new(RemedyKind.MergeLevels, covariate.Name, covariate.Levels![first..(first + 2)]);
    }
}
