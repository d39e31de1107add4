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

    private IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>
    /// Keeps those of the wanted columns that exist, or every column if <paramref name="wanted"/> is null.
    /// </summary>
    public static Table Read(
        Stream stream,
        IReadOnlyCollection<string>? wanted,
        ImportLimits limits,
        CancellationToken cancellation = default
    ) => Read(stream, dictionary: null, wanted, limits, cancellation);

    /// <summary>The <paramref name="dictionary"/> names the columns if the file has no header.</summary>
    public static Table Read(
        Stream stream,
        DictionaryFile? dictionary,
        IReadOnlyCollection<string>? wanted,
        ImportLimits limits,
        CancellationToken cancellation
    )
    {
        var origin = stream.Position;
        using (var first = TableReader.Open(stream, wanted, limits, dictionary))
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
        using var reader = TableReader.Open(stream, wanted, limits, dictionary);
        return Read(reader, wanted, cancellation);
    }

    /// <summary>
    /// Reads the rest of the reader's rows. A row with the wrong number of cells has only empty cells here.
    /// </summary>
    public static Table Read(TableReader reader, IReadOnlyCollection<string>? wanted, CancellationToken cancellation)
    {
        var kept = ColumnsToKeep(reader, wanted);
        var lines = new List<int>();
        while (reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            lines.Add(reader.Line);
            AddRow(reader, kept);
        }

        var columns = Array.ConvertAll(kept, column => column.Finish());
        return new Table(reader.Columns, columns, lines, reader.Layout) { Labels = reader.Labels };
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

    /// <summary>The label that the file gives a column for display; null if it gives none.</summary>
    public string? LabelOf(string column) => Labels.Where((_, index) => ColumnNames[index] == column).FirstOrDefault();

    /// <summary>The given ascending rows as a table. They keep their line numbers.</summary>
    public Table Select(int[] rows)
    {
        Column Selected(Column column, int index)
        {
            var selected = new GrowingColumn(column.Name, index);
            foreach (var row in rows)
            {
                selected.Add(column.Values[column.Codes[row]], lines[row]);
            }

            return selected.Finish();
        }

        return new Table(ColumnNames, [.. Columns.Select(Selected)], [.. rows.Select(LineOf)], Layout)
        {
            Labels = Labels,
        };
    }

    private static GrowingColumn[] ColumnsToKeep(TableReader reader, IReadOnlyCollection<string>? wanted)
    {
        GrowingColumn[] all = [.. reader.Columns.Select((name, index) => new GrowingColumn(name, index))];
        if (wanted is null)
        {
            return all;
        }

        var keys = wanted.Select(CellText.Key).ToHashSet();
        bool IsWanted(GrowingColumn column) => keys.Contains(CellText.Key(column.Name));
        RefuseDuplicateNames(Array.FindAll(all, IsWanted), reader.Layout);

        var alsoKeeps = (wanted as WantedColumns)?.AlsoKeeps;
        var counts = reader.Columns.CountBy(CellText.Key).ToDictionary();
        bool IsExtra(GrowingColumn column) =>
            counts[CellText.Key(column.Name)] == 1 && alsoKeeps?.Invoke(column.Name, column.Index) == true;

        return Array.FindAll(all, column => IsWanted(column) || IsExtra(column));
    }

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

    private static UnreadableFileException DuplicateName(string name, FileLayout layout)
    {
        var hasHeader = layout.HeaderLine != FileLayout.NoHeader;
        var place = hasHeader ? $"the header on line {layout.HeaderLine}" : "the dictionary";
        return new($"The column {CellText.Quoted(name)} stands twice in {place}. Rename or remove one of them.");
    }
}
