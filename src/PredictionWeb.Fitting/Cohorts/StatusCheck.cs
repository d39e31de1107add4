using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Notices rules for the status that can be applied, but that do not seem to say what was meant.</summary>
internal static class StatusCheck
{
    private const string Remedy = "Check which values are listed under the causes, and which under 'censored'.";

    public static void Note(OutcomeRecords outcome, RowAccount account)
    {
        NoteOppositeWords(outcome, account);
        EndColumnCheck.Note(outcome, account);
        foreach (var (index, cause) in outcome.Recipe.Causes.Index())
        {
            foreach (var (column, condition) in cause.When.Conditions())
            {
                NoteUnmatched(outcome, index + 1, account.Column(column), condition, account);
            }
        }
    }

    private static void NoteOppositeWords(OutcomeRecords outcome, RowAccount account)
    {
        var recipe = outcome.Recipe;
        void NoteIfUsed(Rule rule, Func<int, bool> hasMeaning, string meaning)
        {
            var matches = new RowRule(rule, account);
            var rows = outcome.Rows.Where(row => hasMeaning(outcome.FollowUp.Status[row]) && matches.Matches(row));
            var tally = RowTally.Of(account.Table, rows);
            if (tally.Count > 0)
            {
                var message = $"For {tally.Patients}, {rule.Describe()}, and that is counted as {meaning}. {Remedy}";
                account.Note(Notice.DoubtfulStatus, message, outcome.Model);
            }
        }

        foreach (var (index, cause) in recipe.Causes.Index())
        {
            // To be discharged alive, say, can be an event.
            var isAboutLiving = VitalWords.MentionsLife(cause.Name) || VitalWords.MentionsLife(cause.Label ?? "");
            foreach (var rule in isAboutLiving ? [] : Saying(isDead: false, cause.When))
            {
                NoteIfUsed(rule, status => status == index + 1, $"the event {Prose.Quote(cause.Name)}");
            }
        }

        // Deaths are rightly censored where the event is a recurrence, or where another column picks some of them.
        var countsDeaths = recipe.Causes.Any(cause => VitalWords.MentionsDeath(cause.Name));
        var hasOneColumn = recipe.StatusColumns().Count() == 1;
        var listsDeaths = recipe.Causes.Any(cause => cause.When.Values().Any(VitalWords.MentionsDeath));
        if (recipe.Censored is not null && countsDeaths && hasOneColumn && !listsDeaths)
        {
            foreach (var rule in Saying(isDead: true, recipe.Censored))
            {
                NoteIfUsed(rule, status => status == 0, "censored");
            }
        }
    }

    /// <summary>The parts of a rule that by themselves say that the patient is dead, or alive.</summary>
    private static IEnumerable<Rule> Saying(bool isDead, Rule rule)
    {
        var onOneColumn = rule.Alternatives.Where(conditions => conditions.Count == 1);
        foreach (var (column, condition) in onOneColumn.Select(conditions => conditions.Single()))
        {
            var values = Array.FindAll(condition.Values ?? [], value => VitalWords.SaysDead(column, value) == isDead);
            if (values.Length > 0)
            {
                yield return Rule.Of(column, values);
            }

            if (condition.Test?.Present == isDead && VitalWords.NamesDeathTime(column))
            {
                yield return Rule.Of(column, condition);
            }
        }
    }

    /// <summary>
    /// A slip in a listed code sends its rows on to a later rule, where nothing else would show them.
    /// </summary>
    private static void NoteUnmatched(
        OutcomeRecords outcome,
        int cause,
        Column column,
        Condition condition,
        RowAccount account
    )
    {
        var unmatched = Unmatched(condition, account.FileColumn(column.Name), account.Table.Layout);
        if (unmatched.Count == 0)
        {
            return;
        }

        var listed = outcome.Recipe.ValuesListedFor(column.Name).Select(CellText.Key).ToHashSet();
        bool[] isUnlisted =
        [
            .. column.Values.Select(cell => !MissingValues.IsMissing(cell) && !listed.Contains(CellText.Key(cell))),
        ];
        var status = outcome.FollowUp.Status;
        bool FellThrough(int row) => (status[row] > cause || status[row] == 0) && isUnlisted[column.Codes[row]];

        var rows = Array.FindAll(outcome.Rows, FellThrough);
        if (rows.Length == 0)
        {
            return;
        }

        var values = rows.Select(row => column.Values[column.Codes[row]]).Distinct().Select(Prose.Quote);
        account.Note(
            Notice.UnmatchedValue,
            $"The cause {Prose.Quote(outcome.Recipe.Causes[cause - 1].Name)} lists {Prose.Choices(unmatched)}, which "
                + $"no row has in {Prose.Quote(column.Name)}. For {RowTally.Of(account.Table, rows).Patients}, that "
                + $"column has {Prose.List(values, "or", most: 6)}, and they count under a later rule. "
                + "Check the spelling of the listed values.",
            outcome.Model
        );
    }

    private static List<string> Unmatched(Condition condition, Column column, FileLayout layout)
    {
        if (condition.Values is null)
        {
            bool IsUnused(string prefix) => !column.Values.Any(cell => RowRule.StartsWith(cell, prefix));
            return [.. condition.Test!.StartsWith?.Where(IsUnused) ?? []];
        }

        var present = Percentages.SpelledLike(column, condition.Values, layout).Values.Select(CellText.Key).ToHashSet();
        return [.. condition.Values.Where(value => !present.Contains(CellText.Key(value)))];
    }
}
