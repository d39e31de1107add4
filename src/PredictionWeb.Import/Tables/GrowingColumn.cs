using System.Runtime.CompilerServices;
using CodesByCell = System.Collections.Generic.Dictionary<string, int>.AlternateLookup<System.ReadOnlySpan<char>>;

namespace PredictionWeb.Import;

/// <summary>Builds a <see cref="Column"/> row by row.</summary>
internal sealed class GrowingColumn(string name, int index)
{
    private const int RecentSlots = 512;

    // Most columns repeat a few values, which this cache finds faster than the dictionary behind it.
    private readonly (string? Cell, int Code)[] recent = new (string?, int)[RecentSlots];

    private readonly CodesByCell known = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly List<string> values = [];
    private readonly List<int> firstLines = [];

    // Until the number of rows is known, a code takes one byte, and only the larger ones take an entry in the second
    // list.
    private readonly List<byte> smallCodes = [];
    private readonly List<int> largeCodes = [];

    public string Name => name;

    public int Index => index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<char> cell, int line)
    {
        var hash = 0u;
        foreach (var letter in cell)
        {
            hash = (hash * 31) + letter;
        }

        ref var slot = ref recent[hash % RecentSlots];
        if (slot.Cell is null || !cell.SequenceEqual(slot.Cell))
        {
            slot = Register(cell, line);
        }

        smallCodes.Add((byte)Math.Min(slot.Code, byte.MaxValue));
        if (slot.Code >= byte.MaxValue)
        {
            largeCodes.Add(slot.Code);
        }
    }

    public Column Finish()
    {
        var codes = new int[smallCodes.Count];
        var nextLarge = 0;
        for (var row = 0; row < codes.Length; row++)
        {
            codes[row] = smallCodes[row] < byte.MaxValue ? smallCodes[row] : largeCodes[nextLarge++];
        }

        return new Column(name, values, codes, firstLines);
    }

    private (string Cell, int Code) Register(ReadOnlySpan<char> cell, int line)
    {
        if (!known.TryGetValue(cell, out var text, out var code))
        {
            text = cell.ToString();
            code = values.Count;
            values.Add(text);
            firstLines.Add(line);
            known.Dictionary.Add(text, code);
        }

        return (text, code);
    }
}
