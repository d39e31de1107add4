namespace PredictionWeb.Import;

/// <summary>One of a date column's distinct values.</summary>
internal sealed record DateCell(Column Column, int Code, WrittenDate Date)
{
    public string Text => Column.Values[Code];

    public override string ToString() =>
        $"{CellText.Quoted(Text)} (column {CellText.Quoted(Column.Name)}, line {Column.FirstLineOf(Code)})";
}
