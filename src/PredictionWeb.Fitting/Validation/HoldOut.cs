using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Validation;

/// <summary>The patients whom the rule of <c>validation.holdOut</c> keeps out of the fit that predicts them.</summary>
internal static class HoldOut
{
    /// <summary>Fold 0 for the rows that match. Refuses a rule that matches nobody or everybody.</summary>
    public static int[] Folds(Study study, Rule rule)
    {
        var matches = study.Matching(rule);
        var rows = study.Cohort.Row;
        var heldOut = Array.FindAll(rows, row => matches(row));
        if (heldOut.Length == 0 || heldOut.Length == rows.Length)
        {
            var who = heldOut.Length == 0 ? "none" : "all";
            throw new RefusalException(
                $"'validation.holdOut' matches {who} of the {Prose.Count(rows.Length, "patient")} used. "
                    + $"Compare it with the values of {Prose.List(rule.Columns().Distinct().Select(Prose.Quote))}, "
                    + "and hold out a part of the cohort, such as the latest years of diagnosis.",
                "validation.holdOut"
            );
        }

        var fold = new int[rows.Max() + 1];
        Array.Fill(fold, CrossValidation.NeverLeftOut);
        foreach (var row in heldOut)
        {
            fold[row] = 0;
        }

        return fold;
    }

    /// <summary>The held-out patients alone. A covariate that none of them has recorded is not described.</summary>
    public static CohortSummary Summary(Cohort cohort)
    {
        var causes = cohort.Outcome.Causes.Select(cause => cause.Name);
        var events = causes.ToDictionary(name => name, name => cohort.Cause.AsSpan().Count(cohort.CauseNumber(name)));
        var recorded = cohort.Variables.Where(variable => variable.GapCount < cohort.Count);
        return new(cohort.Count, cohort.Count, events)
        {
            MedianFollowUp = new CensoringCurve(cohort.Time, cohort.Cause, cohort.Entry).Median,
            Characteristics = [.. recorded.Select(CovariateCoding.Describe)],
        };
    }
}
