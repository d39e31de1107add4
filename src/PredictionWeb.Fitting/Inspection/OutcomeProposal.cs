using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Where a table's follow-up and status seem to be.</summary>
public sealed record OutcomeProposal(
    OutcomeRecipe Outcome,
    string? StatusColumn,
    string? Source = null,
    Rule? Exclude = null
)
{
    private const string TimeWords = "time futime survtime followup follow fu survival surv os";
    private const string StatusWords =
        "status outcome event vital dead death died deceased censored censor cens fustat";
    private const int MostStatusValues = 12;
    private const string NoStatus =
        "No column looks like a status. Say under 'causes' which values of which column are events, "
        + "and under 'censored' which are not.";

    /// <summary>
    /// Guesses from the columns' names. It leaves the causes empty, since 1 means dead in one file and censored in the
    /// next.
    /// </summary>
    public static OutcomeProposal Guess(List<ColumnProfile> columns, Table table, List<string> decisions)
    {
        var time = FromColumn(columns, decisions) ?? FromDates(columns, table, decisions);
        if (time is null)
        {
            decisions.Add(
                "No column looks like follow-up. "
                    + "Under 'time', give its 'columns' and 'unit', or the dates 'from' and 'to'."
            );
        }

        var timeColumns = time?.AllColumns() ?? [];
        var withFewValues = columns.Where(column => column.Values.Count is > 0 and <= MostStatusValues);
        var candidates = withFewValues.Where(column => !timeColumns.Contains(column.Name));
        var status = BestFirst(candidates, StatusScore).FirstOrDefault();
        decisions.Add(status is null ? NoStatus : AskForEvents(status));

        var outcome = new OutcomeRecipe { Time = time ?? new() { Columns = [] }, Causes = [] };
        return new(outcome, status?.Name);
    }

    public static string AskForEvents(ColumnProfile status)
    {
        var values = Prose.List(status.Values.Select(value => $"{Prose.Quote(value.Value)} ({value.Rows})"));
        var example = $"{{\"name\": \"death\", \"when\": {{\"{CellText.Shown(status.Name)}\": [VALUE]}}}}";
        return $"Say which values of {Prose.Quote(status.Name)} are events: it has {values}. "
            + $"Give each kind of event under 'causes', as {example}, and the other values under 'censored'.";
    }

    public static string[]? MissingCodes(ColumnProfile column, List<string> decisions)
    {
        if (column.LikelyMissingCodes.Count == 0)
        {
            return null;
        }

        string[] codes = [.. column.LikelyMissingCodes.Select(code => code.Value)];
        decisions.Add(
            $"In {Prose.Quote(column.Name)}, {Prose.List(codes)} may mean unknown, "
                + "so the recipe has that under 'missing'. Remove what is a real value."
        );
        return codes;
    }

    /// <summary>The columns that score above 0, the highest first.</summary>
    private static List<ColumnProfile> BestFirst(IEnumerable<ColumnProfile> columns, Func<ColumnProfile, int> score) =>
        [.. columns.Where(column => score(column) > 0).OrderByDescending(score)];

    // "ER status" and "marital status" are covariates, so a status is known best by its values, then by a name that
    // says no more.
    private static int StatusScore(ColumnProfile column)
    {
        var hasStatusValues = column.Values.Any(value =>
            ColumnName.Has(value.Value, "alive living dead died deceased censored")
        );
        var otherWords = ColumnName.Words(column.Name).Except($"{StatusWords} os overall survival patient".Split(' '));
        var hasStatusName = ColumnName.Has(column.Name, StatusWords) && !otherWords.Any();
        return (hasStatusValues ? 2 : 0) + (hasStatusName ? 1 : 0);
    }

    private static int TimeScore(ColumnProfile column)
    {
        var hasTimeName = ColumnName.Has(column.Name, TimeWords);
        var hasUnit = UnitOf(column) is not null;
        return (hasTimeName ? 2 : 0) + (hasUnit ? 1 : 0);
    }

    private static bool MayBeFollowUp(ColumnProfile column) =>
        column.Type == ColumnType.Number
        && !ColumnName.Has(column.Name, "age âge birth pack smoked status event censored");

    private static TimeRecipe? FromColumn(List<ColumnProfile> columns, List<string> decisions)
    {
        var candidates = BestFirst(columns.Where(MayBeFollowUp), TimeScore);
        if (candidates.Count == 0)
        {
            return null;
        }

        var time = candidates[0];
        var others = candidates[1..];
        var unit = UnitOf(time);
        var rejected = others.Count > 0 ? $", not from {Prose.Choices(others.Select(other => other.Name))}" : "";
        var ending = unit is null ? ". Set its 'unit' to 'days', 'months' or 'years'." : $", in {Word(unit.Value)}.";
        decisions.Add($"Follow-up is taken from {Prose.Quote(time.Name)}{rejected}{ending}");
        return new()
        {
            Columns = [time.Name],
            Unit = unit,
            Missing = MissingCodes(time, decisions),
        };
    }

    private static string Word(TimeUnit unit) => unit.ToString().ToLowerInvariant();

    /// <summary>The unit that the column's cells or name give, unless they give several.</summary>
    private static TimeUnit? UnitOf(ColumnProfile column)
    {
        bool IsGiven(TimeUnit unit) => column.Unit == Word(unit) || ColumnName.Has(column.Name, Word(unit));

        var units = Array.FindAll(Enum.GetValues<TimeUnit>(), IsGiven);
        return units.Length == 1 ? units[0] : null;
    }

    private static TimeRecipe? FromDates(List<ColumnProfile> columns, Table table, List<string> decisions)
    {
        var dateColumns = columns.Where(column => column.Type == ColumnType.Date);
        var mostComplete = dateColumns.OrderBy(column => column.Missing).Take(2);
        var dates = mostComplete.OrderBy(columns.IndexOf).Select(column => table.Find(column.Name)!).ToList();
        if (dates.Count < 2)
        {
            return null;
        }

        var from = dates[0];
        var to = dates[1];
        try
        {
            var days = Dates.Parse(dates, null, ColumnProfiler.IsMissing);
            var spans = from.Codes.Zip(to.Codes, (start, end) => days[1][end].Value - days[0][start].Value);
            var isMostlyBackwards = spans.Where(double.IsFinite).Sum(span => Math.Sign(span)) < 0;
            if (isMostlyBackwards)
            {
                (from, to) = (to, from);
            }
        }
        catch (UnreadableFileException refusal)
        {
            decisions.Add(refusal.Message);
        }

        decisions.Add($"Follow-up is taken to run from {Prose.Quote(from.Name)} to {Prose.Quote(to.Name)}.");
        return new() { From = from.Name, To = [to.Name] };
    }
}
