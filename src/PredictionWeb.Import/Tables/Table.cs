using System.Runtime.CompilerServices;

namespace PredictionWeb.Import;

/// <summary>The wanted columns of a file, in memory.</summary>
public sealed class Table
{
    private readonly List<int> lines;
    private readonly ILookup<string, Column> byKey;

    private Table(IReadOnlyList<string> columnNames, IReadOnlyList<Column> columns, List<int> lines, FileLayout layout)
    {
        ColumnNames = columnNames;
        Columns = columns;
        Layout = layout;
        this.lines = lines;
        byKey = columns.ToLookup(column => CellText.Key(column.Name));
    }

    public int RowCount => lines.Count;

    /// <summary>The names of all the file's columns, kept or not.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    public IReadOnlyList<Column> Columns { get; }

    public FileLayout Layout { get; }

    /// <summary>
    /// Keeps those of the wanted columns that exist, or every column if <paramref name="wanted"/> is null.
    /// </summary>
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

    /// <summary>
    /// Reads the rest of the reader's rows. A row with the wrong number of cells has only empty cells here.
    /// </summary>
    public static Table Read(TableReader reader, IReadOnlyCollection<string>? wanted, CancellationToken cancellation)
    {
        var keys = wanted?.Select(CellText.Key).ToHashSet();
        var kept = reader
            .Columns.Select((name, index) => new GrowingColumn(name, index))
            .Where(column => keys?.Contains(CellText.Key(column.Name)) ?? true)
            .ToArray();
        if (keys is not null)
        {
            RefuseDuplicateNames(kept, reader.Layout);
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
            _ => throw DuplicateName(name, Layout),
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

    private static void RefuseDuplicateNames(GrowingColumn[] columns, FileLayout layout)
    {
        var duplicates = columns.GroupBy(column => CellText.Key(column.Name)).FirstOrDefault(same => same.Count() > 1);
        if (duplicates is not null)
        {
            throw DuplicateName(duplicates.First().Name, layout);
        }
    }

    private static UnreadableFileException DuplicateName(string name, FileLayout layout) =>
        new(
            $"The column {CellText.Quoted(name)} stands twice in the header on line {layout.HeaderLine}. "
                + "Rename or remove one of them."
        );
}
