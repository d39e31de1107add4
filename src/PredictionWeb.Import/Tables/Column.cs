namespace PredictionWeb.Import;

/// <summary>
/// A column as its distinct cells and a code for each row, so that each spelling is stored and parsed once.
/// </summary>
public sealed class Column(string name, IReadOnlyList<string> values, int[] codes, IReadOnlyList<int> firstLines)
{
    public string Name { get; } = name;

    /// <summary>The distinct cells, trimmed, in order of first appearance.</summary>
    public IReadOnlyList<string> Values { get; } = values;

    /// <summary>For each row, the index of its cell in <see cref="Values"/>.</summary>
    public int[] Codes { get; } = codes;

    public int FirstLineOf(int code) => firstLines[code];

    /// <summary>The same rows with each value spelled anew.</summary>
    public Column Respelled(Func<string, string> spell) => new(Name, [.. Values.Select(spell)], Codes, firstLines);
}
