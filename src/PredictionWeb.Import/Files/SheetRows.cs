using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace PredictionWeb.Import;

/// <summary>The rows of a workbook's current sheet.</summary>
/// <param name="dateShift">The days by which the library's dates are too early.</param>
public sealed class SheetRows(IExcelDataReader workbook, ImportLimits limits, int dateShift = 0) : RowSource
{
    private const int LastRowOfASheet = 1 << 20;
    private const int LastColumnOfASheet = 1 << 14;
    internal const string Damaged =
        "The workbook is damaged, or is not an Excel workbook. Open it in Excel and save it again, as xlsx or CSV.";

    private readonly List<string> cells = [];

    static SheetRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public override ReadOnlySpan<char> this[int cell] => CellText.Trim(cells[cell]);

    /// <summary>
    /// Opens the sheet with most of the wanted columns; failing that, the visible one with the largest table.
    /// </summary>
    public static OpenedFile Open(
        Stream stream,
        string format,
        IReadOnlyCollection<string> wanted,
        ImportLimits limits,
        int dateShift = 0
    ) => Guarded(() => OpenBestSheet(ExcelReaderFactory.CreateReader(stream), format, wanted, limits, dateShift));

    public override bool Read() => Guarded(ReadCells);

    public override void Dispose() => workbook.Dispose();

    private static OpenedFile OpenBestSheet(
        IExcelDataReader workbook,
        string format,
        IReadOnlyCollection<string> wanted,
        ImportLimits limits,
        int dateShift
    )
    {
        var sheets = SampleSheets(workbook, wanted, limits);
        var chosen = sheets.MaxBy(sheet =>
            (sheet.Sample.Matches, sheet.Sample.IsTable, sheet.IsVisible, sheet.Sample.Rows.Count)
        )!;
        var header = Header.Find(chosen.Sample, separator: null);
        workbook.Reset();
        for (var index = 0; index < chosen.Index; index++)
        {
            workbook.NextResult();
        }

        var layout = new FileLayout(format, Sheet: chosen.Name) { Assumptions = AssumptionsOf(chosen, sheets) };
        return new OpenedFile(header, new SheetRows(workbook, limits, dateShift), layout);
    }

    private static List<Sheet> SampleSheets(
        IExcelDataReader workbook,
        IReadOnlyCollection<string> wanted,
        ImportLimits limits
    )
    {
        var sheets = new List<Sheet>();
        do
        {
            var sample = Sample.Take(new SheetRows(workbook, limits), wanted, isGrid: true);
            if (sample.Fault?.Message == Damaged)
            {
                // Another sheet must not be read in place of the one that was meant.
                throw sample.Fault;
            }

            var isVisible = workbook.VisibleState is null or "visible";
            sheets.Add(new(sheets.Count, workbook.Name, isVisible, sample));
        } while (workbook.NextResult());

        return sheets;
    }

    private static string[] AssumptionsOf(Sheet chosen, List<Sheet> sheets)
    {
        bool FitsEqually(Sheet sheet) => sheet.Sample.IsTable && sheet.Sample.Matches == chosen.Sample.Matches;

        var others = sheets.FindAll(sheet => sheet.Index != chosen.Index && FitsEqually(sheet));
        if (others.Count == 0)
        {
            return [];
        }

        var otherNames = string.Join(", ", others.Select(sheet => CellText.Quoted(sheet.Name)));
        return
        [
            $"Only sheet {CellText.Quoted(chosen.Name)} was read, not {otherNames}; "
                + "to read another, save it as a separate file.",
        ];
    }

    private bool ReadCells()
    {
        if (workbook.FieldCount > LastColumnOfASheet || workbook.RowCount > LastRowOfASheet || Line > LastRowOfASheet)
        {
            throw new InvalidDataException("A cell lies outside the sheet.");
        }

        if (!workbook.Read())
        {
            return false;
        }

        Line++;
        Count = workbook.FieldCount;
        while (Count > 0 && workbook.IsDBNull(Count - 1))
        {
            Count--;
        }

        if (Count > limits.MaxColumns)
        {
            throw limits.TooManyColumns(Line);
        }

        cells.Clear();
        for (var cell = 0; cell < Count; cell++)
        {
            cells.Add(SheetCells.Spelled(workbook, cell, dateShift));
        }

        return true;
    }

    // The library answers a damaged workbook with whichever exception its parser happens to meet.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException)
        {
            throw new UnreadableFileException("The workbook is protected by a password. Save a copy without one.");
        }
        catch (Exception fault) when (fault is not (UnreadableFileException or OutOfMemoryException))
        {
            throw new UnreadableFileException(Damaged);
        }
    }

    private sealed record Sheet(int Index, string Name, bool IsVisible, Sample Sample);
}
