using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Applies a recipe's 'exclude', each of whose rules is counted apart.</summary>
internal static class ExcludedRows
{
    public const string Reason = "excluded by the recipe";

    /// <summary>
    /// The rules that pick among a patient's rows, such as one endpoint of several. They name a column that differs
    /// between those rows, and that is neither a covariate nor an outcome. All other rules leave out whole patients.
    /// </summary>
    public static Rule[] OnSingleRows(Rule[] rules, Recipe recipe, Patients patients, RowAccount account)
    {
        var covariates = recipe.Covariates.SelectMany(covariate => covariate.Columns());
        var outcomes = recipe.Outcomes().SelectMany(outcome => outcome.Revealing());
        var ofPatients = covariates.Concat(outcomes).Select(account.FileColumn).ToHashSet();
        bool TellsRowsApart(Column column) => !ofPatients.Contains(column) && patients.Merged.Varies(column);

        return Array.FindAll(rules, rule => rule.Columns().Select(account.FileColumn).Any(TellsRowsApart));
    }

    public static void LeaveOut(IEnumerable<Rule> rules, Recipe recipe, RowAccount account)
    {
        var isOnlyRule = recipe.Exclude?.Alternatives.Count == 1;
        foreach (var rule in rules)
        {
            var columns = account.NameOf(rule.Columns());
            var isPlain = isOnlyRule && rule.AsValues() is not null;
            var reason = isPlain ? Reason : $"{Reason} ({rule.Describe()})";
            if (!LeaveOutMatches(new(rule, account), reason, columns, account))
            {
                var subject = isOnlyRule ? "The recipe's 'exclude'" : $"The exclusion where {rule.Describe()}";
                account.Note(
                    Notice.NothingExcluded,
                    $"{subject} matches no row. Compare its values with those of {Prose.Quote(columns)}; "
                        + "a row must match in every column named."
                );
            }
        }
    }

    /// <summary>Whether any row matched.</summary>
    private static bool LeaveOutMatches(RowRule rule, string reason, string columns, RowAccount account)
    {
        var hasMatch = false;
        for (var row = 0; row < account.Table.RowCount; row++)
        {
            if (rule.Matches(row))
            {
                hasMatch = true;
                account.LeaveOut(row, reason, columns);
            }
        }

        return hasMatch;
    }
}
