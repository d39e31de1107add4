namespace PredictionWeb.Import;

/// <summary>A row kept in memory, with the traits that tell titles, headers and data apart.</summary>
public sealed record Row(int Line, string[] Cells, bool StartsQuoted, bool HasStrayQuote)
{
    public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

    /// <summary>The number of cells up to the last that is filled.</summary>
    public int Extent { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool IsComment => At(0) is ['#', ..] or ['/', '/', ..] && !MissingValues.IsMissing(Cells[0]);

    /// <summary>
    /// A line of dashes, as database clients draw under a header, or the fence around text pasted from a chat.
    /// </summary>
    public bool IsRule => IsCodeFence || IsDashes;

    public bool HasValues => Cells.Any(IsValue);

    private bool IsCodeFence => Cells.Length == 1 && Cells[0].StartsWith("```", StringComparison.Ordinal);

    // A row of short dashes is a patient with missing values.
    private bool IsDashes =>
        At(0).Length >= 2
        && Cells.Any(cell => cell.Length > 3)
        && Cells.All(cell => !cell.AsSpan().ContainsAnyExcept("-=+: "));

    /// <summary>Whether the cell is a number or a date.</summary>
    public static bool IsValue(string cell) =>
        WrittenNumber.Read(cell).IsNumber || (cell is [>= '0' and <= '9', ..] && WrittenDate.Read(cell).IsDate);

    public string At(int cell) => cell < Cells.Length ? Cells[cell] : "";
}
