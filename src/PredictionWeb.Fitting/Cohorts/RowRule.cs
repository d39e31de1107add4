using System.Runtime.CompilerServices;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>A recipe's rule, bound to a table: a row matches when every column named holds one of its values.</summary>
public sealed class RowRule(Dictionary<string, string[]> rule, RowAccount account)
{
    private readonly (Column Column, bool[] Listed)[] parts =
    [
        .. rule.Select(part => Bind(account.Column(part.Key), part.Value)),
    ];

    public IEnumerable<Column> Columns => parts.Select(part => part.Column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Matches(int row)
    {
        foreach (var (column, listed) in parts)
        {
            if (!listed[column.Codes[row]])
            {
                return false;
            }
        }

        return true;
    }

    private static (Column, bool[]) Bind(Column column, string[] values)
    {
        var keys = values.Select(CellText.Key).ToHashSet();
        return (column, [.. column.Values.Select(value => keys.Contains(CellText.Key(value)))]);
    }
}
