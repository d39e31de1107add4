using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Which of a table's rows are left out, and why. A row counts under the first reason found.</summary>
public sealed class RowAccount(Table table, Recipe? recipe = null)
{
    private const int LinesShown = 5;

    private readonly bool[] isLeftOut = new bool[table.RowCount];
    private readonly OrderedDictionary<(string Reason, string Column), (int Rows, List<int> Lines)> reasons = [];

    public Table Table => table;

    internal ColumnCodes Codes { get; } = new(recipe);

    public bool IsLeftOut(int row) => isLeftOut[row];

    public void LeaveOut(int row, string reason, string column)
    {
        if (isLeftOut[row])
        {
            return;
        }

        isLeftOut[row] = true;
        var (rows, lines) = reasons.GetValueOrDefault((reason, column), (0, []));
        if (lines.Count < LinesShown)
        {
            lines.Add(table.LineOf(row));
        }

        reasons[(reason, column)] = (rows + 1, lines);
    }

    /// <summary>An account that starts with the same rows left out, but with no reasons of its own yet.</summary>
    public RowAccount Continued()
    {
        var next = new RowAccount(table, recipe);
        isLeftOut.CopyTo(next.isLeftOut, 0);
        return next;
    }

    public int[] UsedRows() => [.. Enumerable.Range(0, isLeftOut.Length).Where(row => !isLeftOut[row])];

    public Exclusion[] Exclusions() =>
        [
            .. reasons.Select(entry => new Exclusion(
                entry.Key.Reason,
                entry.Key.Column,
                entry.Value.Rows,
                [.. entry.Value.Lines]
            )),
        ];

    /// <summary>"3 rows: missing value in 'age' (lines 4, 9, 17)", for each reason.</summary>
    public string Describe() => string.Join("; ", Exclusions().Select(Describe));

    public Column Column(string name) =>
        table.Find(name)
        ?? throw new RefusalException(
            FileNotices.NoColumn([name], table.ColumnNames, "Correct the recipe, or export that column too.")
        );

    public RefusalException Refuse(int row, Column column, string problem) =>
        new($"Column {Prose.Quote(column.Name)}, line {table.LineOf(row)}: {problem}");

    private static string Describe(Exclusion exclusion)
    {
        var noun = exclusion.Rows == 1 ? "line" : "lines";
        var lines = string.Join(", ", exclusion.FirstLines);
        var ellipsis = exclusion.Rows > LinesShown ? ", …" : "";
        return $"{Prose.Count(exclusion.Rows, "row")}: {exclusion.Reason} in {Prose.Quote(exclusion.Column)} "
            + $"({noun} {lines}{ellipsis})";
    }
}
