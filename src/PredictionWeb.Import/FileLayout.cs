namespace PredictionWeb.Import;

/// <summary>How a file was read.</summary>
/// <param name="Format">"text", "gzip text", "zip text", "xlsx" or "xls".</param>
/// <param name="Encoding">Null for a workbook.</param>
/// <param name="Separator">Null for a workbook; a space stands for any run of spaces.</param>
/// <param name="Sheet">Null for text.</param>
public sealed record FileLayout(string Format, string? Encoding = null, char? Separator = null, string? Sheet = null)
{
    public const int NoHeader = 0;

    /// <summary>From 1, or <see cref="NoHeader"/>.</summary>
    public int HeaderLine { get; init; } = 1;

    /// <summary>The decimal mark that the first rows prove; null where they prove neither, or both.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>A sentence for each choice that the file left open, such as its code page or sheet.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    /// <summary>A sentence for each kind of skipped row; complete once the last row is read.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];
}
