namespace PredictionWeb.Import;

/// <summary>Opens delimited text, by trying each usual separator on its first rows.</summary>
internal static class TextFile
{
    // In order of preference: a tab or semicolon in every row is hardly chance, while commas may be decimal marks.
    private const string Separators = "\t;|, ";

    // These are tried only where the file's start has them.
    private const string RareSeparators = "~^\u00A6\u00AC\u001F";

    /// <param name="open">Opens the bytes from their start, as often as needed.</param>
    public static OpenedFile Open(
        Func<Stream> open,
        string format,
        IReadOnlyCollection<string> wanted,
        ImportLimits limits
    )
    {
        TextEncoding encoding;
        using (var bytes = open())
        {
            encoding = TextEncoding.Detect(bytes, wanted, limits);
        }

        StreamReader Text() =>
            new(open(), encoding.Encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        var head = Head(Text());
        var declared = DeclaredSeparator(head);
        var trials = (declared?.ToString() ?? Separators + string.Concat(RareSeparators.Where(head.Contains)))
            .Select(separator =>
            {
                using var rows = new DelimitedRows(Text(), separator, limits);
                return (
                    Separator: separator,
                    Sample: Sample.Take(rows, wanted, isGrid: false, skip: declared is null ? 0 : 1)
                );
            })
            .ToList();

        var (chosen, sample) = Choose(trials);
        var layout = new FileLayout(format, encoding.Name, chosen)
        {
            Assumptions = encoding.IsAssumed
                ?
                [
                    $"The file is not Unicode and was read as {encoding.Name}; if its letters look wrong, save it as UTF-8.",
                ]
                : [],
        };
        return new OpenedFile(Header.Find(sample, chosen), new DelimitedRows(Text(), chosen, limits), layout)
        {
            Lines = encoding.LineFeeds,
        };
    }

    private static (char Separator, Sample Sample) Choose(List<(char Separator, Sample Sample)> trials)
    {
        var best = trials.MaxBy(trial =>
            (trial.Sample.Matches, trial.Separator != ' ' && trial.Sample.IsTable, trial.Sample.RegularRows)
        );
        if (best.Separator == ',' && IsOneColumnOfNumbers(trials[0].Sample))
        {
            return trials[0];
        }

        if (best.Sample.Matches > 1 || (best.Sample.IsTable && best.Separator != ' '))
        {
            return best;
        }

        // No separator gave a table, so a fault that one of them met is the likely reason.
        if (
            trials
                .Where(trial => trial.Separator != ' ')
                .Select(trial => trial.Sample.Fault)
                .LastOrDefault(fault => fault is not null) is
            { } fault
        )
        {
            throw fault;
        }

        return best.Sample.IsTable
            ? best
            : trials.MaxBy(trial => (trial.Sample.Matches, trial.Sample.RegularRows > 0 && trial.Separator != ' '));
    }

    // Its commas are decimal marks.
    private static bool IsOneColumnOfNumbers(Sample whole) =>
        whole.Rows is [{ Cells: [var name] }, _, ..]
        && !name.Contains(',')
        && whole
            .Rows.Skip(1)
            .All(row => row.Cells is [var cell] && (Row.IsValue(cell) || MissingValues.IsMissing(cell)));

    private static string Head(StreamReader text)
    {
        using (text)
        {
            Span<char> head = stackalloc char[2048];
            return head[..text.ReadBlock(head)].ToString();
        }
    }

    private static char? DeclaredSeparator(string head)
    {
        var line = head.AsSpan().TrimStart("\uFEFF\"");
        if (
            line.TrimStart()
                is ['{', '"' or '\r' or '\n' or ' ', ..]
                    or ['[', '{' or '\r' or '\n', ..]
                    or ['<', '?' or '!', ..]
            || line.StartsWith("<html", StringComparison.OrdinalIgnoreCase)
            || line.StartsWith("<table", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new UnreadableFileException(
                "The file is JSON, XML or a web page, not a table. Export it as CSV or xlsx."
            );
        }

        return
            line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && line[4..] is [not ('"' or '\r' or '\n') and var mark, ..]
            ? mark
            : null;
    }
}
