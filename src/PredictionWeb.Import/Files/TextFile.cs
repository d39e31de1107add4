namespace PredictionWeb.Import;

/// <summary>Opens delimited text, by trying each usual separator on its first rows.</summary>
internal static class TextFile
{
    // In order of preference: a tab or semicolon in every row is hardly chance, while commas may be decimal marks.
    private const string Separators = "\t;|, ";

    // These are tried only where the file's start has them.
    private const string RareSeparators = "~^\u00A6\u00AC\u001F";

    private const string SeparatorDeclaration = "sep=";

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
            new(open(), encoding.Encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14);
        var head = Head(Text());
        var firstLine = head.AsSpan().TrimStart("\uFEFF\"");
        RefuseMarkup(firstLine);
        var declared = DeclaredSeparator(firstLine);

        Trial Try(char separator)
        {
            using var rows = new DelimitedRows(Text(), separator, limits);
            return new(separator, Sample.Take(rows, wanted, isGrid: false, skip: declared is null ? 0 : 1));
        }

        var candidates = declared?.ToString() ?? Separators + string.Concat(RareSeparators.Where(head.Contains));
        var chosen = Choose([.. candidates.Select(Try)]);
        var layout = new FileLayout(format, encoding.Name, chosen.Separator) { Assumptions = AssumptionsOf(encoding) };
        var header = Header.Find(chosen.Sample, chosen.Separator);
        return new OpenedFile(header, new DelimitedRows(Text(), chosen.Separator, limits), layout)
        {
            Lines = encoding.LineFeeds,
        };
    }

    private static string[] AssumptionsOf(TextEncoding encoding) =>
        encoding.IsAssumed
            ? [$"The file is not Unicode and was read as {encoding.Name}; if its letters look wrong, save it as UTF-8."]
            : [];

    private static Trial Choose(List<Trial> trials)
    {
        var best = trials.MaxBy(trial => (trial.Sample.Matches, trial.IsDelimitedTable, trial.Sample.RegularRows))!;
        if (best.Separator == ',' && IsOneColumnOfNumbers(trials[0].Sample))
        {
            return trials[0];
        }

        if (best.Sample.Matches > 1 || best.IsDelimitedTable)
        {
            return best;
        }

        // No separator gave a table, so a fault that one of them met is the likely reason.
        var failed = trials.FindLast(trial => !trial.UsesSpaces && trial.Sample.Fault is not null);
        if (failed is not null)
        {
            throw failed.Sample.Fault!;
        }

        return best.Sample.IsTable
            ? best
            : trials.MaxBy(trial => (trial.Sample.Matches, trial.Sample.RegularRows > 0 && !trial.UsesSpaces))!;
    }

    // Its commas are decimal marks.
    private static bool IsOneColumnOfNumbers(Sample unsplit)
    {
        static bool IsValueOrMissing(string cell) => Row.IsValue(cell) || MissingValues.IsMissing(cell);

        var rows = unsplit.Rows;
        var isOneColumn = rows.Count > 1 && rows.TrueForAll(row => row.Cells.Length == 1);
        return isOneColumn && !rows[0].At(0).Contains(',') && rows.Skip(1).All(row => IsValueOrMissing(row.At(0)));
    }

    private static string Head(StreamReader text)
    {
        using (text)
        {
            Span<char> head = stackalloc char[2048];
            return head[..text.ReadBlock(head)].ToString();
        }
    }

    private static void RefuseMarkup(ReadOnlySpan<char> firstLine)
    {
        var start = firstLine.TrimStart();
        var isJson = start is ['{', '"' or '\r' or '\n' or ' ', ..] or ['[', '{' or '\r' or '\n', ..];
        var isXml = start is ['<', '?' or '!', ..];
        var isHtml =
            firstLine.StartsWith("<html", StringComparison.OrdinalIgnoreCase)
            || firstLine.StartsWith("<table", StringComparison.OrdinalIgnoreCase);
        if (isJson || isXml || isHtml)
        {
            throw new UnreadableFileException(
                "The file is JSON, XML or a web page, not a table. Export it as CSV or xlsx."
            );
        }
    }

    /// <summary>Excel lets a first line such as "sep=;" name the separator.</summary>
    private static char? DeclaredSeparator(ReadOnlySpan<char> firstLine)
    {
        var isDeclaration = firstLine.StartsWith(SeparatorDeclaration, StringComparison.OrdinalIgnoreCase);
        if (!isDeclaration || firstLine.Length == SeparatorDeclaration.Length)
        {
            return null;
        }

        var separator = firstLine[SeparatorDeclaration.Length];
        return separator is '"' or '\r' or '\n' ? null : separator;
    }

    /// <summary>The first rows as one separator splits them.</summary>
    private sealed record Trial(char Separator, Sample Sample)
    {
        /// <summary>Spaces split any prose, so they are the last resort.</summary>
        public bool UsesSpaces => Separator == ' ';

        public bool IsDelimitedTable => Sample.IsTable && !UsesSpaces;
    }
}
