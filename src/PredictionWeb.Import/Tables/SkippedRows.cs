namespace PredictionWeb.Import;

public enum SkippedKind
{
    Title,
    FurtherHeader,
    Blank,
    Comment,
    RepeatedHeader,
    Footer,
}

/// <summary>Counts the rows that hold no patient, and keeps the first line numbers of each kind.</summary>
public sealed class SkippedRows
{
    private const int MostLinesShown = 5;
    private readonly SortedDictionary<SkippedKind, (int Count, List<int> Lines)> kinds = [];

    public IEnumerable<string> Remarks => kinds.Select(kind => Remark(kind.Key, kind.Value.Count, kind.Value.Lines));

    public long Count { get; private set; }

    public void Add(SkippedKind kind, int line)
    {
        var (count, lines) = kinds.TryGetValue(kind, out var known) ? known : (0, []);
        if (count < MostLinesShown)
        {
            lines.Add(line);
        }

        kinds[kind] = (count + 1, lines);
        Count++;
    }

    private static string Remark(SkippedKind kind, int count, List<int> lines)
    {
        var plural = count == 1 ? "" : "s";
        var what = kind switch
        {
            SkippedKind.Title => $"title or comment row{plural} above the header",
            SkippedKind.FurtherHeader => $"further header row{plural}",
            SkippedKind.Blank => $"blank row{plural}",
            SkippedKind.Comment => $"comment row{plural}",
            SkippedKind.RepeatedHeader => $"repeated header row{plural}",
            _ => $"row{plural} of notes or totals below the table",
        };
        var more = count > lines.Count ? ", ..." : "";
        return $"Skipped {count} {what} (line{plural} {string.Join(", ", lines)}{more}).";
    }
}
