using System.Collections.ObjectModel;

namespace PredictionWeb.Import;

/// <summary>
/// Column names, with values that are expected in their cells. Both show the code page of a file that is not Unicode.
/// </summary>
public sealed class WantedColumns(IEnumerable<string> names, IEnumerable<string> values)
    : ReadOnlyCollection<string>([.. names.DistinctBy(CellText.Key)])
{
    public IReadOnlyList<string> Values { get; } = [.. values];

    /// <summary>The expected values; none if only names were given.</summary>
    internal static IReadOnlyList<string> ValuesOf(IReadOnlyCollection<string> wanted) =>
        (wanted as WantedColumns)?.Values ?? [];
}
