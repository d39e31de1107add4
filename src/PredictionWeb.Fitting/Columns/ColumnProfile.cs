namespace PredictionWeb.Fitting.Columns;

public enum ColumnType
{
    Number,
    Category,
    Date,
    Text,
    Identifier,
    Empty,
}

/// <summary>One column. No cell of an identifier, a date or free text appears here.</summary>
/// <param name="Missing">Rows without a value.</param>
/// <param name="Distinct">Different values, not counting the missing ones.</param>
public sealed record ColumnProfile(string Name, ColumnType Type, int Missing, int Distinct)
{
    /// <summary>A category's values, or those of a number that has few; the commonest first.</summary>
    public IReadOnlyList<ValueCount> Values { get; init; } = [];

    /// <summary>How the missing values are written.</summary>
    public IReadOnlyList<ValueCount> MissingAs { get; init; } = [];

    /// <summary>
    /// Numbers such as 999 that stand apart from the rest. They count as values unless a recipe lists them as missing.
    /// </summary>
    public IReadOnlyList<ValueCount> LikelyMissingCodes { get; init; } = [];

    public double? Min { get; init; }

    public double? Median { get; init; }

    public double? Max { get; init; }

    public string? Unit { get; init; }

    /// <summary>The first few reasons why a fit would refuse the column.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];
}

public sealed record ValueCount(string Value, int Rows);
