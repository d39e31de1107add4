using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Notices for onsets that come too late, that nobody has, or of which the file says nothing.</summary>
internal static class OnsetCheck
{
    /// <summary><paramref name="lastSeen"/> is each row's longest follow-up in any outcome.</summary>
    public static void Note(Recipe recipe, Variable[] variables, double[] lastSeen, int[] rows, RowAccount account)
    {
        foreach (var (declared, variable) in recipe.Covariates.Zip(variables))
        {
            if (declared.Onset is { } onset)
            {
                NoteLate(onset, variable, lastSeen, rows, account);
                NoteAbsent(onset, variable, rows, account);
                NoteUnknown(onset, variable, rows, account);
            }
        }
    }

    private static void NoteLate(
        OnsetRecipe onset,
        Variable variable,
        double[] lastSeen,
        int[] rows,
        RowAccount account
    )
    {
        bool IsLate(int row) => variable.History!.TimesOf(row) is [var time] && !Times.AtMost(time, lastSeen[row]);

        var late = RowTally.Of(account.Table, rows.Where(IsLate));
        if (late.Count > 0)
        {
            account.Note(
                Notice.DoubtfulFollowUp,
                $"For {late.Patients}, the onset of {Prose.Quote(variable.Covariate.Name)} in "
                    + $"{Prose.Quote(account.NameOf(onset.Time.EndColumns()))} is after death or the end of follow-up, "
                    + "so it is not counted. Check these times and their unit."
            );
        }
    }

    private static void NoteAbsent(OnsetRecipe onset, Variable variable, int[] rows, RowAccount account)
    {
        var hasOnset = rows.Any(row => variable.Values[row] > 0 || !variable.History!.TimesOf(row).IsEmpty);
        if (!hasOnset)
        {
            var columns = onset.When?.Columns() ?? onset.Time.EndColumns();
            account.Note(
                Notice.UnmatchedValue,
                $"No patient has the onset {Prose.Quote(variable.Covariate.Name)}. "
                    + $"Compare the recipe with the values of {Prose.Quote(account.NameOf(columns))}."
            );
        }
    }

    private static void NoteUnknown(OnsetRecipe onset, Variable variable, int[] rows, RowAccount account)
    {
        if (onset.When?.AsValues() is not { Count: 1 } values)
        {
            return;
        }

        var name = values.Keys.Single();
        var isUnknown = new RowRule(Rule.Of(name, new CellTest { Present = false }), account);
        var unknown = RowTally.Of(account.Table, rows.Where(isUnknown.Matches));
        if (unknown.Count > 0)
        {
            account.Note(
                Notice.AssumedFormat,
                $"For {unknown.Patients}, {Prose.Quote(name)} has no value, which is taken to mean no "
                    + $"{Prose.Quote(variable.Covariate.Name)}. If it means unknown, leave them out with 'exclude'."
            );
        }
    }
}
