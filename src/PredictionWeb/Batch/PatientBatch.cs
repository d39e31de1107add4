using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>A row of the file with its prediction, or with the reason why it has none.</summary>
public sealed record BatchRow(int Line, string[] Cells, Prediction? Prediction, string? Error);

/// <summary>
/// Predictions for a table of patients. The file is read twice: first its covariates, because a column's decimal mark and unit
/// show only in all its cells and a damaged file must be refused before any answer is sent; then row by row, as the answers are taken.
/// </summary>
public sealed class PatientBatch
{
    private const int PointsAtOnce = 20_000;

    private readonly Stream file;
    private readonly ImportLimits limits;
    private readonly WantedColumns headings;
    private readonly (int[] Codes, CovariateCell[] Cells)[] covariates;

    /// <param name="file">Seekable and at its start. It stays open, and must outlive the batch.</param>
    public PatientBatch(
        Calculator calculator,
        Stream file,
        double[]? times,
        Limits limits,
        CancellationToken cancellation
    )
    {
        (Calculator, this.file, this.limits) = (calculator, file, limits.Import);
        Columns = BatchColumns.Of(calculator, times, limits.Fit.MaxTimes);
        var sources = CovariateColumn.Of(calculator);
        headings = new(sources.SelectMany(source => source.Headings), sources.SelectMany(source => source.Values));

        using var reader = Open();
        var found = Locate(sources, reader.Columns);
        var table = Table.Read(reader, found, cancellation);
        (InputColumns, RowCount) = (table.ColumnNames, table.RowCount);
        Notices = [.. FileNotices.Of(table.Layout)];
        covariates =
        [
            .. sources.Zip(found.Select(name => table.Find(name)!), (source, column) =>
                (column.Codes, source.Read(column, table.Layout))
            ),
        ];
    }

    public Calculator Calculator { get; }

    public BatchColumns Columns { get; }

    public IReadOnlyList<string> InputColumns { get; }

    public int RowCount { get; }

    /// <summary>What concerns the file as a whole, such as rows that hold no patient.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>The rows in the file's order, a few hundred at a time. Each group is computed on at most <paramref name="threads"/> threads.</summary>
    public IEnumerable<BatchRow[]> Answer(int threads, CancellationToken cancellation)
    {
        using var reader = Open();
        var (size, first) = (Math.Clamp(PointsAtOnce / Columns.Results.Length, 2, 256), 0);
        foreach (var rows in Rows(reader).Chunk(size))
        {
            cancellation.ThrowIfCancellationRequested();
            if (first + rows.Length > RowCount)
            {
                throw new RefusalException("The file changed while it was being read. Run the batch again.");
            }

            yield return Cores.Using(threads, () =>
                Cores.Map(rows.Length, index =>
                    rows[index].Error is null ? Answer(rows[index], first + index) : rows[index]
                )
            );
            first += rows.Length;
        }
    }

    private static IEnumerable<BatchRow> Rows(TableReader reader)
    {
        while (reader.Read())
        {
            yield return new(
                reader.Line,
                [.. reader.Columns.Select((_, column) => reader[column].ToString())],
                null,
                reader.Misfit
            );
        }
    }

    /// <summary>Each covariate's heading in the file. A label that two covariates could claim serves neither.</summary>
    private static string[] Locate(CovariateColumn[] sources, IReadOnlyList<string> columns)
    {
        var present = columns.Select(CellText.Key).ToHashSet();
        var claims = sources.SelectMany(source => source.Headings).CountBy(CellText.Key).ToDictionary();
        var found = Array.ConvertAll(sources, source =>
            source
                .Headings.Where(
                    (heading, rank) =>
                        present.Contains(CellText.Key(heading)) && (rank == 0 || claims[CellText.Key(heading)] == 1)
                )
                .FirstOrDefault()
        );
        var absent = sources.Where((_, index) => found[index] is null).Select(source => source.Covariate.Name).ToList();
        return absent.Count == 0
            ? [.. found.OfType<string>()]
            : throw new RefusalException(
                FileNotices.NoColumn(absent, columns, "Give it a column for each of the calculator's covariates."),
                absent[0]
            );
    }

    private TableReader Open()
    {
        file.Position = 0;
        var reader = TableReader.Open(file, headings, limits);
        reader.KeepsMisfits = true;
        return reader;
    }

    private BatchRow Answer(BatchRow row, int index)
    {
        var cells = Array.ConvertAll(covariates, covariate => covariate.Cells[covariate.Codes[index]]);
        if (Array.Exists(cells, cell => cell.Problem is not null))
        {
            return row with { Error = string.Join(" ", cells.Select(cell => cell.Problem).OfType<string>()) };
        }

        if (cells.Length > 1 && Array.TrueForAll(cells, cell => double.IsNaN(cell.Value)))
        {
            return row with
            {
                Error = "Every covariate is unknown, so there is no patient to predict for. Give at least one value.",
            };
        }

        try
        {
            var prediction = Predictor.Predict(
                Calculator,
                new Patient(Calculator.Covariates, Array.ConvertAll(cells, cell => cell.Value)),
                Columns.Times
            );
            var notices = prediction.Notices.Where(notice => Columns.AreAsked || notice.Code != Notice.OutsideFollowUp);
            return row with
            {
                Prediction = prediction with
                {
                    Notices = [.. cells.Select(cell => cell.Notice).OfType<Notice>(), .. notices],
                },
            };
        }
        catch (RefusalException refusal)
        {
            return row with { Error = refusal.Message };
        }
    }
}
