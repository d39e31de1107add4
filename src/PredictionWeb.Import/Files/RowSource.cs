namespace PredictionWeb.Import;

/// <summary>Every row of a text file or sheet in turn, blank ones too, before anything is known of a header.</summary>
public abstract class RowSource : IDisposable
{
    /// <summary>The line on which the row starts, from 1.</summary>
    public int Line { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>
    /// The row's first cell stood in quotes, so it is neither a comment nor the start of a split number.
    /// </summary>
    public bool StartsQuoted { get; protected set; }

    /// <summary>A quote in the row opened a cell without enclosing it.</summary>
    public bool HasStrayQuote { get; protected set; }

    /// <summary>The trimmed cell, valid until the next row is read.</summary>
    public abstract ReadOnlySpan<char> this[int cell] { get; }

    public abstract bool Read();

    public abstract void Dispose();

    public Row Copy()
    {
        var cells = new string[Count];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = this[cell].ToString();
        }

        return new Row(Line, cells, StartsQuoted, HasStrayQuote);
    }
}
