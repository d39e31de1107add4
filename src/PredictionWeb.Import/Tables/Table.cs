using System.Runtime.CompilerServices;

namespace PredictionWeb.Import;

/// <summary>The wanted columns of a file, in memory.</summary>
public sealed class Table
{
    private readonly List<int> lines;
    private readonly ILookup<string, Column> byKey;

    private Table(IReadOnlyList<string> columnNames, IReadOnlyList<Column> columns, List<int> lines, FileLayout layout)
    {
        (ColumnNames, Columns, Layout) = (columnNames, columns, layout);
        this.lines = lines;
        byKey = columns.ToLookup(column => CellText.Key(column.Name));
    }

    public int RowCount => lines.Count;

    /// <summary>The names of all the file's columns, kept or not.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    public IReadOnlyList<Column> Columns { get; }

    public FileLayout Layout { get; }

    /// <summary>Keeps those of the wanted columns that exist, or every column if <paramref name="wanted"/> is null.</summary>
    public static Table Read(
        Stream stream,
        IReadOnlyCollection<string>? wanted,
        ImportLimits limits,
        CancellationToken cancellation = default
    )
    {
        var origin = stream.Position;
        using (var first = TableReader.Open(stream, wanted, limits))
        {
            if (!first.MayHaveTooManyRows)
            {
                return Read(first, wanted, cancellation);
            }

            // Counting keeps nothing, so a file past the limit is refused before it takes any memory.
            while (first.Read())
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }

        stream.Position = origin;
        using var reader = TableReader.Open(stream, wanted, limits);
        return Read(reader, wanted, cancellation);
    }

    /// <summary>Reads the rest of the reader's rows. A misfit that it keeps has only empty cells here.</summary>
    public static Table Read(TableReader reader, IReadOnlyCollection<string>? wanted, CancellationToken cancellation)
    {
        var keys = wanted?.Select(CellText.Key).ToHashSet();
        var kept = reader
            .Columns.Select((name, index) => new GrowingColumn(name, index))
            .Where(column => keys?.Contains(CellText.Key(column.Name)) ?? true)
            .ToArray();
        if (
            keys is not null
            && kept.GroupBy(column => CellText.Key(column.Name)).FirstOrDefault(same => same.Count() > 1) is { } twins
        )
        {
            throw StandsTwice(twins.First().Name, reader.Layout);
        }

        var lines = new List<int>();
        while (reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            lines.Add(reader.Line);
            AddRow(reader, kept);
        }

        return new Table(reader.Columns, Array.ConvertAll(kept, column => column.Finish()), lines, reader.Layout);
    }

    /// <summary>The kept column of this name, compared by <see cref="CellText.Key"/>.</summary>
    /// <exception cref="UnreadableFileException">Two columns have the name.</exception>
    public Column? Find(string name) =>
        byKey[CellText.Key(name)].ToList() switch
        {
            [] => null,
            [var only] => only,
            _ => throw StandsTwice(name, Layout),
        };

    public int LineOf(int row) => lines[row];

    // A file is read in less time than the runtime takes to notice a hot method and optimise it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(TableReader reader, GrowingColumn[] columns)
    {
        var line = reader.Line;
        foreach (var column in columns)
        {
            column.Add(reader.Misfit is null ? reader[column.Index] : [], line);
        }
    }

    private static UnreadableFileException StandsTwice(string name, FileLayout layout) =>
        new(
            $"The column {CellText.Quoted(name)} stands twice in the header on line {layout.HeaderLine}. Rename or remove one of them."
        );

    private sealed class GrowingColumn(string name, int index)
    {
        private const int RecentSlots = 512;

        // Most columns repeat a few values, which this cache finds faster than the dictionary behind it.
        private readonly (string? Cell, int Code)[] recent = new (string?, int)[RecentSlots];

        private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> known = new Dictionary<
            string,
            int
        >().GetAlternateLookup<ReadOnlySpan<char>>();

        private readonly List<string> values = [];
        private readonly List<int> firstLines = [];

        // Until the number of rows is known, a code takes one byte, and only the larger ones take an entry in the second list.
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
            for (int row = 0, large = 0; row < codes.Length; row++)
            {
                codes[row] = smallCodes[row] < byte.MaxValue ? smallCodes[row] : largeCodes[large++];
            }

            return new Column(name, values, codes, firstLines);
        }

        private (string Cell, int Code) Register(ReadOnlySpan<char> cell, int line)
        {
            if (!known.TryGetValue(cell, out var text, out var code))
            {
                (text, code) = (cell.ToString(), values.Count);
                values.Add(text);
                firstLines.Add(line);
                known.Dictionary.Add(text, code);
            }

            return (text, code);
        }
    }
}
