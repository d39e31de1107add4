using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>What a file holds, and a first recipe for it.</summary>
/// <param name="Source">The publisher, such as "SEER*Stat" or "GDC", if the columns are known to be theirs.</param>
/// <param name="StatusColumn">The column that seems to say how follow-up ended.</param>
/// <param name="Recipe">Its causes are empty, so that it cannot be fitted, unless the file defines the events.</param>
/// <param name="Decisions">What the recipe assumes or leaves open, for the user to confirm.</param>
public sealed record Inspection(
    FileLayout Layout,
    int Rows,
    IReadOnlyList<ColumnProfile> Columns,
    string? Source,
    string? StatusColumn,
    Recipe Recipe,
    IReadOnlyList<string> Decisions,
    IReadOnlyList<Notice> Notices
)
{
    /// <summary>One entry for each of <see cref="Columns"/>, in the same order.</summary>
    public IReadOnlyList<ColumnAdvice> Advice { get; init; } = [];
}
