namespace PredictionWeb.Import;

/// <summary>A column read as numbers.</summary>
/// <param name="Cells">One entry for each distinct value, indexed by code.</param>
/// <param name="Assumption">A sentence on the scale, if one was assumed.</param>
/// <param name="IsInPercent">The cells are percentages, and 90% was read as 90.</param>
public sealed record NumberColumn(NumberCell[] Cells, string? Assumption = null, bool IsInPercent = false);
