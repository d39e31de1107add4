namespace PredictionWeb.Import;

/// <summary>A cell read as a number or a day.</summary>
/// <param name="Value">NaN when the cell is missing or unreadable.</param>
/// <param name="IsOpen">
/// The cell is a group without an upper end, such as "90+", and the value is its lower end.
/// </param>
/// <param name="Problem">Why the cell cannot be read, with its text and the remedy.</param>
public readonly record struct NumberCell(double Value, bool IsOpen, string? Problem)
{
    public static NumberCell Missing => new(double.NaN, false, null);

    public static NumberCell Unreadable(string cell, string reason) =>
        new(double.NaN, false, $"{CellText.Quoted(cell)} {reason}");
}
