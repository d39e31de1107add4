using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>A row of the file with its prediction, or with the reason why it has none.</summary>
public sealed record BatchRow(int Line, string[] Cells, Prediction? Prediction, string? Error);

/// <summary>
/// Predictions for a table of patients. The file is read twice: first its covariates, because a column's decimal mark
/// and unit show only in all its cells and a damaged file must be refused before any answer is sent; then row by row,
/// as the answers are taken.
/// </summary>
public sealed class PatientBatch
{
    private const int ResultsPerGroup = 20_000;
    private const int MinRowsPerGroup = 2;
    private const int MaxRowsPerGroup = 256;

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
        Calculator = calculator;
        this.file = file;
        this.limits = limits.Import;
        Columns = BatchColumns.Of(calculator, times, limits.Fit.MaxTimes);
        var sources = CovariateColumn.Of(calculator);
        headings = new(sources.SelectMany(source => source.Headings), sources.SelectMany(source => source.Values));

        using var reader = Open();
        var found = Locate(sources, reader.Columns);
        var table = Table.Read(reader, found, cancellation);
        InputColumns = table.ColumnNames;
        RowCount = table.RowCount;
        Notices = [.. FileNotices.Of(table.Layout)];
        var columns = found.Select(name => table.Find(name)!);
        covariates = [.. sources.Zip(columns, (source, column) => (column.Codes, source.Read(column, table.Layout)))];
    }

    public Calculator Calculator { get; }

    public BatchColumns Columns { get; }

    public IReadOnlyList<string> InputColumns { get; }

    public int RowCount { get; }

    /// <summary>What concerns the file as a whole, such as rows that hold no patient.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>
    /// The rows in the file's order, a few hundred at a time. Each group is computed on at most
    /// <paramref name="threads"/> threads.
    /// </summary>
    public IEnumerable<BatchRow[]> Answer(int threads, CancellationToken cancellation)
    {
        using var reader = Open();
        var groupSize = Math.Clamp(ResultsPerGroup / Columns.Results.Length, MinRowsPerGroup, MaxRowsPerGroup);
        var first = 0;
        foreach (var rows in Rows(reader).Chunk(groupSize))
        {
            cancellation.ThrowIfCancellationRequested();
            if (first + rows.Length > RowCount)
            {
                throw new RefusalException("The file changed while it was being read. Run the batch again.");
            }

            yield return Cores.Using(threads, () =>
                Cores.Map(rows.Length, index => Answer(rows[index], first + index))
            );
            first += rows.Length;
        }
    }

    private static IEnumerable<BatchRow> Rows(TableReader reader)
    {
        while (reader.Read())
        {
            string[] cells = [.. reader.Columns.Select((_, column) => reader[column].ToString())];
            yield return new(reader.Line, cells, Prediction: null, Error: reader.Misfit);
        }
    }

    /// <summary>Each covariate's heading in the file. A label that two covariates share is used for neither.</summary>
    private static string[] Locate(CovariateColumn[] sources, IReadOnlyList<string> columns)
    {
        var present = columns.Select(CellText.Key).ToHashSet();
        var claims = sources.SelectMany(source => source.Headings).CountBy(CellText.Key).ToDictionary();
        bool IsUsable(string heading, int rank)
        {
            var key = CellText.Key(heading);
            var isFirstChoice = rank == 0;
            return present.Contains(key) && (isFirstChoice || claims[key] == 1);
        }

        var found = Array.ConvertAll(sources, source => source.Headings.Where(IsUsable).FirstOrDefault());
        var absent = sources.Where((_, index) => found[index] is null).Select(source => source.Covariate.Name).ToList();
        if (absent.Count > 0)
        {
            const string remedy = "Give it a column for each of the calculator's covariates.";
            throw new RefusalException(FileNotices.NoColumn(absent, columns, remedy), absent[0]);
        }

        return [.. found.OfType<string>()];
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
        if (row.Error is not null)
        {
            return row;
        }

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
            return row with { Prediction = Predict(cells) };
        }
        catch (RefusalException refusal)
        {
            return row with { Error = refusal.Message };
        }
    }

    private Prediction Predict(CovariateCell[] cells)
    {
        var patient = new Patient(Calculator.Covariates, Array.ConvertAll(cells, cell => cell.Value));
        var prediction = Predictor.Predict(Calculator, patient, Columns.Times);
        var cellNotices = cells.Select(cell => cell.Notice).OfType<Notice>();

        // A default time that lies outside one model's follow-up is no mistake of the user's, and needs no notice.
        var notices = prediction.Notices.Where(notice => Columns.AreRequested || notice.Code != Notice.OutsideFollowUp);
        return prediction with { Notices = [.. cellNotices, .. notices] };
    }
}
