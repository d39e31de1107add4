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
    private const int CharactersPerGroup = 1 << 20;

    private readonly Stream file;
    private readonly ImportLimits limits;
    private readonly WantedColumns headings;
    private readonly DictionaryFile? dictionary;
    private readonly BatchCovariates covariates;

    /// <param name="file">Seekable and at its start. It stays open, and must outlive the batch.</param>
    /// <param name="dictionary">Names the columns if the file has no header.</param>
    public PatientBatch(
        Calculator calculator,
        Stream file,
        double[]? times,
        Limits limits,
        CancellationToken cancellation,
        DictionaryFile? dictionary = null
    )
    {
        Calculator = calculator;
        this.file = file;
        this.limits = limits.Import;
        this.dictionary = dictionary;

        // Times that no model answers are refused before the file is read.
        _ = BatchColumns.Of(calculator, times, limits.Fit.MaxTimes);
        headings = BatchCovariates.Wanted(calculator);

        using var reader = Open();
        var table = Table.Read(reader, headings, cancellation);
        covariates = new(calculator, table);
        Columns = BatchColumns.Of(WithModelsFor(calculator, covariates), times, limits.Fit.MaxTimes);
        InputColumns = table.ColumnNames;
        RowCount = table.RowCount;
        var assumptions = covariates.Assumptions.Select(text => new Notice(Notice.AssumedFormat, text));
        Notices = [.. FileNotices.Of(table.Layout), .. assumptions];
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
        foreach (var rows in Groups(reader, groupSize))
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

    private static Calculator WithModelsFor(Calculator calculator, BatchCovariates covariates)
    {
        var models = Array.FindAll(calculator.Models, covariates.Suit);
        if (models.Length == 0)
        {
            var onsets = calculator.Covariates.Where(covariate => covariate.Onset).Select(onset => onset.Name);
            throw new RefusalException(
                $"Every model needs a column {Prose.Choices([.. onsets])} that holds 'no' or 'yes'. Add it to the file."
            );
        }

        return calculator with
        {
            Models = models,
        };
    }

    /// <summary>A group ends early if its cells are long, so that free text cannot fill the memory.</summary>
    private static IEnumerable<BatchRow[]> Groups(TableReader reader, int groupSize)
    {
        var group = new List<BatchRow>();
        var characters = 0;
        while (reader.Read())
        {
            string[] cells = [.. reader.Columns.Select((_, column) => reader[column].ToString())];
            group.Add(new(reader.Line, cells, Prediction: null, Error: reader.Misfit));
            characters += cells.Sum(cell => cell.Length);
            if (group.Count == groupSize || characters >= CharactersPerGroup)
            {
                yield return [.. group];
                group.Clear();
                characters = 0;
            }
        }

        if (group.Count > 0)
        {
            yield return [.. group];
        }
    }

    private TableReader Open()
    {
        file.Position = 0;
        var reader = TableReader.Open(file, headings, limits, dictionary);
        reader.KeepsMisfits = true;
        return reader;
    }

    private BatchRow Answer(BatchRow row, int index)
    {
        if (row.Error is not null)
        {
            return row;
        }

        var cells = covariates.At(index);
        if (Array.Exists(cells, cell => cell.Problem is not null))
        {
            return row with { Error = string.Join(" ", cells.Select(cell => cell.Problem).OfType<string>()) };
        }

        var needed = Calculator.Covariates.Count(covariate => !covariate.Onset);
        if (needed > 1 && Array.TrueForAll(cells, cell => double.IsNaN(cell.Value)))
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
