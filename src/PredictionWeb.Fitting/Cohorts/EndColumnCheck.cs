using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Where follow-up ends in the first of several columns, such as a date of death and a date last seen, the column that
/// has a value tells the status too. Notices where the status says otherwise.
/// </summary>
internal static class EndColumnCheck
{
    /// <summary>
    /// Fewer contradictions than these are slips in single rows, and do not put the whole status in doubt.
    /// </summary>
    private const int FewestForDoubt = 3;
    private const double ShareOfEventsWithTime = 0.02;
    private const double ShareOfEventsWithoutTime = 0.1;

    public static void Note(OutcomeRecords outcome, RowAccount account)
    {
        var statusColumns = outcome.Recipe.StatusColumns().Select(account.Column).ToArray();
        var ends = Array.ConvertAll(outcome.Recipe.Time.EndColumns(), account.Column);
        foreach (var end in ends[..^1].Where(end => statusColumns.All(status => status.Name != end.Name)))
        {
            Note(outcome, end, statusColumns, isOnlyEvent: ends.Length == 2, account);
        }

        var others = ends.Skip(1).Concat(statusColumns).DistinctBy(column => column.Name);
        foreach (var death in others.Where(column => VitalWords.NamesDeathTime(column.Name)))
        {
            NoteEarlyDeaths(outcome, death, account);
        }
    }

    /// <summary>A death must end follow-up at its own time, and not at the last visit before it.</summary>
    private static void NoteEarlyDeaths(OutcomeRecords outcome, Column death, RowAccount account)
    {
        var recorded = outcome.FollowUp.Recorded;
        var status = outcome.FollowUp.Status;
        var censored = outcome.Rows.Where(row => status[row] == 0);
        var contactColumns = censored.Select(row => recorded.Source[row]).ToHashSet();
        if (TimesIn(death, outcome.Recipe.Time, account) is not { } deaths)
        {
            return;
        }

        bool IsEarly(int row) => contactColumns.Contains(recorded.Source[row]) && deaths[row] > recorded.Years[row];

        var events = Array.FindAll(outcome.Rows, row => status[row] > 0);
        var early = RowTally.Of(account.Table, events.Where(IsEarly));
        var endsAtRecurrence =
            events.Count(row => double.IsNaN(deaths[row])) > ShareOfEventsWithoutTime * events.Length;
        if (early.Count >= FewestForDoubt && !endsAtRecurrence)
        {
            account.Note(
                Notice.DoubtfulStatus,
                $"For {early.Patients}, the event is put at the last contact, although {Prose.Quote(death.Name)} is "
                    + "later. List that column first among those that end follow-up.",
                outcome.Model
            );
        }
    }

    /// <summary>The follow-up if it ended in another column; null if that column holds no such times.</summary>
    private static double[]? TimesIn(Column end, TimeRecipe recipe, RowAccount account)
    {
        var isEndColumn = recipe.EndColumns().Any(name => account.FileColumn(name).Name == end.Name);
        var holdsDates = end.Values.Any(cell => WrittenDate.Read(cell).IsDate);
        if (!isEndColumn && !holdsDates)
        {
            return null;
        }

        try
        {
            var time = recipe.Columns is null ? recipe with { To = [end.Name] } : recipe with { Columns = [end.Name] };
            return TimeReader.Read(time, account, "outcome.time").Years;
        }
        catch (Exception error) when (error is RefusalException or UnreadableFileException)
        {
            // Cells that the recipe does not read as times need not be times.
            return null;
        }
    }

    private static void Note(
        OutcomeRecords outcome,
        Column end,
        Column[] statusColumns,
        bool isOnlyEvent,
        RowAccount account
    )
    {
        var isMissing = end.Values.Select(account.Codes.MissingTest(end)).ToArray();
        bool HasTime(int row) => !isMissing[end.Codes[row]];
        bool MostHaveTime(int[] rows) => 2 * rows.Count(HasTime) > rows.Length;

        var events = Array.FindAll(outcome.Rows, row => outcome.FollowUp.Status[row] > 0);
        var censored = Array.FindAll(outcome.Rows, row => outcome.FollowUp.Status[row] == 0);
        var column = Prose.Quote(end.Name);
        var status = Prose.List(statusColumns.Select(status => Prose.Quote(status.Name)));
        void Report(IEnumerable<int> rows, double doubtfulShare, string finding, string remedy)
        {
            var tally = RowTally.Of(account.Table, rows);
            var isDoubtful = tally.Count >= Math.Max(FewestForDoubt, doubtfulShare * events.Length);
            if (tally.Count > 0)
            {
                var code = isDoubtful ? Notice.DoubtfulStatus : Notice.DoubtfulFollowUp;
                account.Note(code, $"For {tally.Patients}, {finding}. {remedy}", outcome.Model);
            }
        }

        var censoredWithTime = $"{column} has a value, but by {status} they are censored";
        if (MostHaveTime(censored))
        {
            if (VitalWords.NamesDeathTime(end.Name) && 2 * events.Count(HasTime) < events.Length)
            {
                Report(censored.Where(HasTime), 0, censoredWithTime, "Check whether the status codes are swapped.");
            }

            return;
        }

        // Deaths from other causes may be censored on purpose, so a row is compared with those of the same status.
        var usuallyHasTime = UsualByStatus(outcome.Rows, statusColumns, HasTime);
        Report(
            censored.Where(row => HasTime(row) && !usuallyHasTime(row)),
            ShareOfEventsWithTime,
            censoredWithTime,
            "Correct the one or the other."
        );
        if (isOnlyEvent && VitalWords.NamesDeathTime(end.Name))
        {
            Report(
                events.Where(row => !HasTime(row) && usuallyHasTime(row)),
                ShareOfEventsWithoutTime,
                $"{status} gives an event, but {column} has no value, so the event is put at their last contact",
                "Add the missing values, or correct the status."
            );
        }
    }

    /// <summary>Tells for a row whether most rows with the same cells in the status columns have a property.</summary>
    private static Func<int, bool> UsualByStatus(int[] rows, Column[] statusColumns, Func<int, bool> hasProperty)
    {
        long KeyOf(int row)
        {
            long key = 0;
            foreach (var column in statusColumns)
            {
                key = unchecked(key * column.Values.Count + column.Codes[row]);
            }

            return key;
        }

        var margins = new Dictionary<long, int>();
        foreach (var row in rows)
        {
            var key = KeyOf(row);
            margins[key] = margins.GetValueOrDefault(key) + (hasProperty(row) ? 1 : -1);
        }

        return row => margins[KeyOf(row)] > 0;
    }
}
