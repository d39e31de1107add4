using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Where a table's follow-up and status seem to be.</summary>
public sealed record OutcomeProposal(
    OutcomeRecipe Outcome,
    string? StatusColumn,
    string? Source = null,
    Dictionary<string, string[]>? Exclude = null
)
{
    private const string TimeWords = "time futime survtime followup follow fu survival surv os";
    private const string StatusWords =
        "status outcome event vital dead death died deceased censored censor cens fustat";
    private const int MostStatusValues = 12;

    /// <summary>Goes by the columns' names. It leaves the causes empty, since 1 means dead in one file and censored in the next.</summary>
    public static OutcomeProposal Guess(List<ColumnProfile> columns, Table table, List<string> decisions)
    {
        var time = FromColumn(columns, decisions) ?? FromDates(columns, table, decisions);
        if (time is null)
        {
            decisions.Add(
                "No column looks like follow-up. Under 'time', give its 'columns' and 'unit', or the dates 'from' and 'to'."
            );
        }

        var status = columns
            .Where(column =>
                column is { Values.Count: > 0 and <= MostStatusValues }
                && time?.AllColumns().Contains(column.Name) != true
            )
            .Select(column => (Column: column, Score: StatusScore(column)))
            .Where(candidate => candidate.Score > 0)
            .OrderByDescending(candidate => candidate.Score)
            .Select(candidate => candidate.Column)
            .FirstOrDefault();
        decisions.Add(
            status is null
                ? "No column looks like a status. Say under 'causes' which values of which column are events, and under 'censored' which are not."
                : AskForEvents(status)
        );
        return new(new() { Time = time ?? new() { Columns = [] }, Causes = [] }, status?.Name);
    }

    public static string AskForEvents(ColumnProfile status) =>
        $"Say which values of {Prose.Quote(status.Name)} are events: it has {Prose.List(status.Values.Select(value => $"{Prose.Quote(value.Value)} ({value.Rows})"))}. "
        + $"Give each kind of event under 'causes', as {{\"name\": \"death\", \"when\": {{\"{CellText.Shown(status.Name)}\": [VALUE]}}}}, and the other values under 'censored'.";

    public static string[]? MissingCodes(ColumnProfile column, List<string> decisions)
    {
        if (column.LikelyMissingCodes.Count == 0)
        {
            return null;
        }

        string[] codes = [.. column.LikelyMissingCodes.Select(code => code.Value)];
        decisions.Add(
            $"In {Prose.Quote(column.Name)}, {Prose.List(codes)} may mean unknown, so the recipe has that under 'missing'. Remove what is a real value."
        );
        return codes;
    }

    // "ER status" and "marital status" are covariates, so a status is known best by its values, then by a name that says no more.
    private static int StatusScore(ColumnProfile column) =>
        (column.Values.Any(value => ColumnName.Has(value.Value, "alive living dead died deceased censored")) ? 2 : 0)
        + (
            ColumnName.Words(column.Name) is [_, ..] words
            && !words.Except($"{StatusWords} os overall survival patient".Split(' ')).Any()
            && ColumnName.Has(column.Name, StatusWords)
                ? 1
                : 0
        );

    private static TimeRecipe? FromColumn(List<ColumnProfile> columns, List<string> decisions)
    {
        var candidates = columns
            .Where(column =>
                column.Type == ColumnType.Number
                && !ColumnName.Has(column.Name, "age âge birth pack smoked status event censored")
            )
            .Select(column =>
                (
                    Column: column,
                    Score: (ColumnName.Has(column.Name, TimeWords) ? 2 : 0) + (UnitOf(column) is null ? 0 : 1)
                )
            )
            .Where(candidate => candidate.Score > 0)
            .OrderByDescending(candidate => candidate.Score)
            .Select(candidate => candidate.Column)
            .ToList();
        if (candidates is not [var time, .. var others])
        {
            return null;
        }

        var unit = UnitOf(time);
        decisions.Add(
            $"Follow-up is taken from {Prose.Quote(time.Name)}"
                + (others.Count > 0 ? $", not from {Prose.Choices(others.Select(other => other.Name))}" : "")
                + (
                    unit is null
                        ? ". Set its 'unit' to 'days', 'months' or 'years'."
                        : $", in {unit.Value.ToString().ToLowerInvariant()}."
                )
        );
        return new()
        {
            Columns = [time.Name],
            Unit = unit,
            Missing = MissingCodes(time, decisions),
        };
    }

    private static TimeUnit? UnitOf(ColumnProfile column) =>
        Enum.GetValues<TimeUnit>()
            .Where(unit =>
                unit.ToString().ToLowerInvariant() is var word
                && (column.Unit == word || ColumnName.Has(column.Name, word))
            )
            .ToList()
            is [var only]
            ? only
            : null;

    private static TimeRecipe? FromDates(List<ColumnProfile> columns, Table table, List<string> decisions)
    {
        var dates = columns
            .Where(column => column.Type == ColumnType.Date)
            .OrderBy(column => column.Missing)
            .Take(2)
            .OrderBy(columns.IndexOf)
            .Select(column => table.Find(column.Name)!)
            .ToList();
        if (dates is not [var from, var to])
        {
            return null;
        }

        try
        {
            var days = Dates.Parse(dates, null, ColumnProfiler.IsMissing);
            var rising = from
                .Codes.Zip(to.Codes, (start, end) => days[1][end].Value - days[0][start].Value)
                .Where(double.IsFinite)
                .Sum(span => Math.Sign(span));
            (from, to) = rising < 0 ? (to, from) : (from, to);
        }
        catch (UnreadableFileException refusal)
        {
            decisions.Add(refusal.Message);
        }

        decisions.Add($"Follow-up is taken to run from {Prose.Quote(from.Name)} to {Prose.Quote(to.Name)}.");
        return new() { From = from.Name, To = to.Name };
    }
}
