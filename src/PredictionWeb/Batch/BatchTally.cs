namespace PredictionWeb.Batch;

public sealed record RefusedRow(int Line, string Error);

/// <summary>Counts a batch's results, in memory that does not grow with the batch.</summary>
public sealed class BatchTally
{
    private const int RefusalsKept = 20;

    public int Rows => Answered + Refused;

    public int Answered { get; private set; }

    public int Refused { get; private set; }

    public List<RefusedRow> FirstRefused { get; } = [];

    /// <summary>The rows that have each notice, by its code.</summary>
    public OrderedDictionary<string, int> RowsByNotice { get; } = [];

    public void Add(BatchRow row)
    {
        if (row.Prediction is { } prediction)
        {
            Answered++;
            foreach (var code in prediction.Notices.Select(notice => notice.Code).Distinct())
            {
                RowsByNotice[code] = RowsByNotice.GetValueOrDefault(code) + 1;
            }

            return;
        }

        Refused++;
        if (FirstRefused.Count < RefusalsKept)
        {
            FirstRefused.Add(new(row.Line, row.Error ?? ""));
        }
    }

    public string Describe()
    {
        var refused = Refused == 0 ? "" : $", {Refused:N0} refused";
        return $"{Prose.Count(Rows, "row")} read, {Answered:N0} answered{refused}.";
    }
}
