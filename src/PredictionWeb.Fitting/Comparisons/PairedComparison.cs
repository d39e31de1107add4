using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Comparisons;

/// <summary>
/// Compares two calculators on the patients of a file whom both can predict. Each patient's influence on the two
/// measures is subtracted, so the interval is that of a paired difference.
/// </summary>
internal static class PairedComparison
{
    // Shares of the progress bar.
    private const double DraftRefitted = 0.4;
    private const double LiveRefitted = 0.8;
    private const double DraftPredicted = 0.9;

    /// <summary>
    /// The table must hold the <see cref="ColumnMapping.Columns"/> of both. The outcome is the draft's.
    /// </summary>
    public static Comparison Compare(
        Table table,
        ColumnMapping draftMapping,
        ColumnMapping liveMapping,
        FitContext context
    )
    {
        context.Report(0, "Checking the cohort");
        var draft = new ComparedCalculator(table, draftMapping, "The draft");
        var live = new ComparedCalculator(table, liveMapping, "The live version");
        if (draft.Model.PredictionWindow != live.Model.PredictionWindow)
        {
            throw new RefusalException("The two versions predict over different periods, so they cannot be compared.");
        }

        var notices = new List<Notice>();
        var fold = Folds(table, draft.Cohort);
        draft.AvoidOptimism(fold, notices, context.Part(0, DraftRefitted, "Refitting the draft"));
        live.AvoidOptimism(fold, notices, context.Part(DraftRefitted, LiveRefitted, "Refitting the live version"));

        var time = CommonTime(draft, live);
        var rows = draft.Cohort.Row.Intersect(live.Cohort.Row).ToHashSet();
        var draftByRow = draft.Risks(rows, time, context.Part(LiveRefitted, DraftPredicted, "Predicting"));
        var liveByRow = live.Risks(rows, time, context.Part(DraftPredicted, 1, "Predicting"));
        var draftRisks = Vectors.Select(draftByRow, draft.Cohort.Row);
        var liveRisks = Vectors.Select(liveByRow, draft.Cohort.Row);
        notices.AddRange(OutcomeDifferences(draft.Cohort, live.Cohort));
        var comparison = Measure(draft, time, draftRisks, liveRisks);
        context.Report(1, "Done");
        return comparison with
        {
            DraftIsCrossValidated = draft.Folds.Length > 0,
            LiveIsCrossValidated = live.Folds.Length > 0,
            Notices = [.. notices],
        };
    }

    private static Comparison Measure(ComparedCalculator draft, double time, double[] draftRisks, double[] liveRisks)
    {
        // The sum is NaN where either prediction is missing.
        double[] both = [.. draftRisks.Zip(liveRisks, (first, second) => first + second)];
        var patients = new JudgedPatients(draft.Cohort, draft.Model.PeriodAt(time), both);
        var known = patients.Outcomes(cause: null);
        if (!known.IsFollowed || !PointAccuracy.CanCompare(known))
        {
            throw new RefusalException(
                $"Both versions can predict {Prose.Count(known.Count, "patient")} of this cohort. Too few of them had "
                    + $"the event by year {Prose.Number(known.Horizon)}, or were followed so long, for a comparison."
            );
        }

        PairedMeasure Paired(Func<double[], (double Value, double[] Influence)> measure)
        {
            var ofDraft = measure(patients.Pick(draftRisks));
            var ofLive = measure(patients.Pick(liveRisks));
            Vectors.Add(ofDraft.Influence, -1, ofLive.Influence);
            var se = KnownOutcomes.StandardError(ofDraft.Influence);
            return new(ofDraft.Value, ofLive.Value, Measurement.Plain(ofDraft.Value - ofLive.Value, se));
        }

        var auc = Paired(risks => Discrimination.AucWithInfluence(known, new(risks)));
        var brier = Paired(risks => PointAccuracy.BrierScore(known, risks));
        return new(known.Count, known.Cases, time, auc, brier);
    }

    /// <summary>The same folds serve both calculators. A row that the draft does not use is in every fit.</summary>
    private static int[] Folds(Table table, Cohort cohort)
    {
        var defaults = new ValidationOptions();
        var assigned = CrossValidation.Folds(cohort, defaults.Folds, defaults.Seed);
        var fold = new int[table.RowCount];
        Array.Fill(fold, CrossValidation.NeverLeftOut);
        foreach (var row in cohort.Row)
        {
            fold[row] = assigned[row];
        }

        return fold;
    }

    /// <summary>
    /// The time of the draft's headline, or the nearest that both answer and the cohort was followed to.
    /// </summary>
    private static double CommonTime(ComparedCalculator draft, ComparedCalculator live)
    {
        Model[] others = [live.Model, .. draft.Folds, .. live.Folds];
        var choice = new ValidationTimes(draft.Model, draft.Cohort, []);
        var offered = HeadlineChoice.RoundTimes(draft.Model).Append(draft.Headline.Time);
        double[] common = [.. offered.Where(time => choice.CanJudge(time, others))];
        return common.Length > 0
            ? HeadlineChoice.Nearest(common, draft.Headline.Time)
            : throw new RefusalException("There is no time that both versions answer and this cohort was followed to.");
    }

    private static Notice[] OutcomeDifferences(Cohort draft, Cohort live)
    {
        var positionInLive = live.Row.Index().ToDictionary(row => row.Item, row => row.Index);
        bool Differs(int i) =>
            positionInLive.TryGetValue(draft.Row[i], out var j)
            && (draft.Cause[i] > 0 != live.Cause[j] > 0 || !Times.Tied(draft.Time[i], live.Time[j]));
        var count = Enumerable.Range(0, draft.Count).Count(Differs);
        var message =
            $"The two versions read another follow-up or status for {Prose.Count(count, "patient")}. "
            + "Both are judged by the draft's outcome, which favours the draft.";
        return count > 0 ? [new(Notice.AssumedOutcome, message)] : [];
    }
}
