using PredictionWeb.Import;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A value in each of some columns, and how many rows have them.</summary>
public sealed record Cells(string[] Values, int Rows)
{
    /// <summary>Identifies the values, whichever columns they come from and however they are capitalised.</summary>
    public string Key => string.Concat(Values.Select(CellText.Key).Select(key => $"{key.Length}:{key}"));

    public string Text => string.Join(" + ", Values.Select(value => value.Length == 0 ? "(empty)" : Names.Line(value)));

    /// <summary>The values that the columns take together, the most frequent first.</summary>
    public static List<Cells> Count(Column[] columns, int rowCount)
    {
        var groupOfRow = new int[rowCount];
        foreach (var column in columns)
        {
            SplitGroups(groupOfRow, column);
        }

        string[] ValuesIn(int row) => [.. columns.Select(column => column.Values[column.Codes[row]])];
        var groups = Enumerable.Range(0, rowCount).GroupBy(row => groupOfRow[row]);
        var counted = groups.Select(rows => new Cells(ValuesIn(rows.First()), rows.Count()));
        return [.. counted.OrderByDescending(cells => cells.Rows)];
    }

    /// <summary>Renumbers the groups, so that two rows stay together only if they also agree in this column.</summary>
    private static void SplitGroups(int[] groupOfRow, Column column)
    {
        var keys = column.Values.Select(CellText.Key).ToArray();
        var newGroups = new Dictionary<(int Group, string Key), int>();
        for (var row = 0; row < groupOfRow.Length; row++)
        {
            var pair = (groupOfRow[row], keys[column.Codes[row]]);
            if (!newGroups.TryGetValue(pair, out var group))
            {
                group = newGroups.Count;
                newGroups.Add(pair, group);
            }

            groupOfRow[row] = group;
        }
    }
}
