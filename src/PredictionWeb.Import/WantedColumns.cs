using System.Collections.ObjectModel;

namespace PredictionWeb.Import;

/// <summary>
/// Column names, with values that are expected in their cells. Both show the code page of a file that is not Unicode.
/// </summary>
public sealed class WantedColumns(IEnumerable<string> names, IEnumerable<string> values)
    : ReadOnlyCollection<string>([.. names.DistinctBy(CellText.Key)])
{
    public IReadOnlyList<string> Values { get; } = [.. values];

    /// <summary>
    /// Picks further columns to keep, by name and index. They take no part in the search for the header, and one whose
    /// name stands twice is not kept.
    /// </summary>
    public Func<string, int, bool>? AlsoKeeps { get; init; }

    /// <summary>The expected values; none if only names were given.</summary>
    internal static IReadOnlyList<string> ValuesOf(IReadOnlyCollection<string> wanted) =>
        (wanted as WantedColumns)?.Values ?? [];
}
