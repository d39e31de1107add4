using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Comparisons;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Review;

/// <summary>A comparison on the same patients, or the reason that there is none.</summary>
public sealed record ComparisonResult(Comparison? Comparison, string? Problem = null);

/// <summary>
/// Compares a version with the live one on the patients of its cohort. It refits both in folds, so it runs only when
/// it is first asked for.
/// </summary>
public sealed class LiveComparison(
    Calculator live,
    Calculator draft,
    string? cohortId,
    CohortFiles files,
    FitContext context
)
{
    private Task<ComparisonResult>? run;

    public Calculator Live => live;

    public Calculator Draft => draft;

    public Task<ComparisonResult> ResultAsync()
    {
        if (run is null or { IsFaulted: true })
        {
            run = RunAsync();
        }

        return run;
    }

    private async Task<ComparisonResult> RunAsync()
    {
        if (cohortId is null || draft.Recipe is null)
        {
            return new(null, "This version was not fitted on this server, so its patients are not known here.");
        }

        try
        {
            var draftMapping = new ColumnMapping(draft, given: null);

            // This mapping reads the columns of both recipes.
            var liveReadAsDraft = new ColumnMapping(live, draftMapping.Recipe);
            var table = await files.ReadAsync(cohortId, liveReadAsDraft.Columns(), context.Cancellation);
            var comparison = await Task.Factory.StartNew(
                () => Compare(table, draftMapping, liveReadAsDraft),
                context.Cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            return new(comparison);
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            return new(null, refusal.Message);
        }
    }

    /// <summary>The live version reads the file by its own recipe if it can, and otherwise by the draft's.</summary>
    private Comparison Compare(Table table, ColumnMapping draftMapping, ColumnMapping liveReadAsDraft)
    {
        try
        {
            return PairedComparison.Compare(table, draftMapping, new(live, given: null), context);
        }
        catch (RefusalException)
        {
            return PairedComparison.Compare(table, draftMapping, liveReadAsDraft, context);
        }
    }
}
