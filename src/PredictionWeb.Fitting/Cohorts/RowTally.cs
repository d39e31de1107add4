using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Counts rows that have something in common, and keeps the first few of their lines for a message.</summary>
internal sealed class RowTally(Table table)
{
    private const int LinesShown = 5;

    private readonly SortedSet<int> lines = [];

    public int Count { get; private set; }

    public int[] FirstLines => [.. lines];

    /// <summary>Such as "lines 4, 9, 17".</summary>
    public string Lines
    {
        get
        {
            var noun = Count == 1 ? "line" : "lines";
            var ellipsis = Count > LinesShown ? ", …" : "";
            return $"{noun} {string.Join(", ", lines)}{ellipsis}";
        }
    }

    /// <summary>Such as "3 patients (lines 4, 9, 17)".</summary>
    public string Patients => $"{Prose.Count(Count, "patient")} ({Lines})";

    public static RowTally Of(Table table, IEnumerable<int> rows)
    {
        var tally = new RowTally(table);
        foreach (var row in rows)
        {
            tally.Add(row);
        }

        return tally;
    }

    public void Add(int row)
    {
        Count++;
        var line = table.LineOf(row);
        if (lines.Count < LinesShown || line < lines.Max)
        {
            lines.Add(line);
        }

        if (lines.Count > LinesShown)
        {
            lines.Remove(lines.Max);
        }
    }
}
