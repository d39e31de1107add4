using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Which of a table's rows are left out and why, and what else was noticed while they were read. A row counts under the
/// first reason found.
/// </summary>
public sealed class RowAccount
{
    private const int Kept = 0;
    private const int LeftOutEarlier = -1;

    /// <summary>For each row, 1 plus the index of its reason, or one of the two constants.</summary>
    private readonly int[] states;
    private readonly OrderedDictionary<(string Reason, string Column), RowTally> reasons = [];
    private readonly Func<Column, Column>? view;

    public RowAccount(Table table, Recipe? recipe = null)
    {
        Table = table;
        Codes = new(recipe);
        states = new int[table.RowCount];
    }

    private RowAccount(RowAccount source, int[] states, Func<Column, Column>? view, bool sharesReasons)
    {
        Table = source.Table;
        Codes = source.Codes;
        Notices = source.Notices;
        this.states = states;
        this.view = view;
        reasons = sharesReasons ? source.reasons : [];
    }

    public Table Table { get; }

    /// <summary>Shared with every account that is made from this one.</summary>
    internal List<Notice> Notices { get; } = [];

    internal ColumnCodes Codes { get; }

    public bool IsLeftOut(int row) => states[row] != Kept;

    /// <summary>The index of the row's reason in <see cref="Exclusions"/>; null if it has none there.</summary>
    public int? ReasonOf(int row) => states[row] > Kept ? states[row] - 1 : null;

    public void LeaveOut(int row, string reason, string column)
    {
        if (IsLeftOut(row))
        {
            return;
        }

        if (!reasons.TryGetValue((reason, column), out var tally, out var index))
        {
            tally = new(Table);
            index = reasons.Count;
            reasons.Add((reason, column), tally);
        }

        states[row] = index + 1;
        tally.Add(row);
    }

    /// <summary>Adds a notice, unless the same one is there already.</summary>
    public void Note(string code, string message, string? model = null)
    {
        var notice = new Notice(code, message, model);
        if (!Notices.Contains(notice))
        {
            Notices.Add(notice);
        }
    }

    /// <summary>An account that starts with the same rows left out, but with no reasons of its own yet.</summary>
    public RowAccount Continued()
    {
        var copy = Array.ConvertAll(states, state => state == Kept ? Kept : LeftOutEarlier);
        return new(this, copy, view, sharesReasons: false);
    }

    /// <summary>
    /// The same account, whose <see cref="Column"/> gives the file's columns as changed by a function.
    /// </summary>
    public RowAccount Through(Func<Column, Column> change) => new(this, states, change, sharesReasons: true);

    public Exclusion[] Exclusions() =>
        [
            .. reasons.Select(entry => new Exclusion(
                entry.Key.Reason,
                entry.Key.Column,
                entry.Value.Count,
                entry.Value.FirstLines
            )),
        ];

    /// <summary>"3 rows: missing value in 'age' (lines 4, 9, 17)", for each reason.</summary>
    public string Describe() => string.Join("; ", Enumerable.Range(0, reasons.Count).Select(Describe));

    public string Describe(int reason)
    {
        var ((words, column), tally) = reasons.GetAt(reason);
        return $"{Prose.Count(tally.Count, "row")}: {words} in {Prose.Quote(column)} ({tally.Lines})";
    }

    public Column Column(string name)
    {
        var column = FileColumn(name);
        return view is null ? column : view(column);
    }

    /// <summary>The column as the file has it.</summary>
    public Column FileColumn(string name) =>
        Table.Find(name)
        ?? throw new RefusalException(
            FileNotices.NoColumn([name], Table.ColumnNames, "Correct the recipe, or export that column too.")
        );

    /// <summary>Such as "death and last_visit", spelt as in the file.</summary>
    public string NameOf(IEnumerable<string> columns) =>
        string.Join(" and ", columns.Select(name => FileColumn(name).Name).Distinct());

    public RefusalException Refuse(int row, Column column, string problem)
    {
        // The cell may have been taken from another of the patient's rows.
        var code = column.Codes[row];
        var line = FileColumn(column.Name).Codes[row] == code ? Table.LineOf(row) : column.FirstLineOf(code);
        return new($"Column {Prose.Quote(column.Name)}, line {line}: {problem}");
    }
}
