using System.IO.Compression;
using System.Text;

namespace PredictionWeb.Import;

/// <summary>A file whose header is known, with its rows wound back to the first line.</summary>
public sealed record OpenedFile(Header Header, RowSource Rows, FileLayout Layout)
{
    private const string GzipStart = "\u001F\u008B";
    private const string ZipStart = "PK\u0003\u0004";
    private const string XlsStart = "\u00D0\u00CF\u0011\u00E0";

    private static readonly (string Start, string Kind)[] OtherFormats =
    [
        ("%PDF", "a PDF document"),
        ("$FL2", "an SPSS file"),
        ("$FL3", "an SPSS file"),
        ("<stata_dta>", "a Stata file"),
        ("HEADER RECORD*", "a SAS transport file"),
        ("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA", "a SAS file"),
        ("RDX2\n", "an R data file"),
        ("RDX3\n", "an R data file"),
        ("X\n\0\0", "an R data file"),
        ("PAR1\u0015", "a Parquet file"),
        ("SQLite format", "an SQLite database"),
        ("BZh91AY", "a bzip2 archive"),
        ("\u00FD7zXZ", "an xz archive"),
        ("7z\u00BC\u00AF", "a 7-Zip archive"),
    ];

    /// <summary>About how many lines a text file has; 0 for a workbook.</summary>
    public long Lines { get; init; }

    /// <summary>The dictionary that was packed in one archive with the table.</summary>
    public DictionaryFile? Dictionary { get; init; }

    /// <summary>Tells the format by the first bytes, since names mislead and uploads have none.</summary>
    public static OpenedFile Open(Stream stream, IReadOnlyCollection<string> wanted, ImportLimits limits)
    {
        var origin = stream.Position;
        if (stream.Length - origin > limits.MaxBytes)
        {
            throw limits.TooManyBytes();
        }

        Stream Rewound()
        {
            stream.Position = origin;
            return new BorrowedStream(stream);
        }

        var signature = Signature(Rewound());
        if (signature.StartsWith(GzipStart, StringComparison.Ordinal))
        {
            return Text(() => new GZipStream(Rewound(), CompressionMode.Decompress), "gzip text", wanted, limits);
        }

        if (signature.StartsWith(ZipStart, StringComparison.Ordinal))
        {
            return Archive(Rewound, wanted, limits);
        }

        return signature.StartsWith(XlsStart, StringComparison.Ordinal)
            ? SheetRows.Open(Rewound(), "xls", wanted, limits)
            : Text(Rewound, "text", wanted, limits);
    }

    private static string Signature(Stream bytes)
    {
        using (bytes)
        {
            Span<byte> head = stackalloc byte[16];
            var length = bytes.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            return Encoding.Latin1.GetString(head[..length]);
        }
    }

    private static OpenedFile Text(
        Func<Stream> open,
        string format,
        IReadOnlyCollection<string> wanted,
        ImportLimits limits
    )
    {
        var signature = Signature(open());
        var other = Array.Find(OtherFormats, other => signature.StartsWith(other.Start, StringComparison.Ordinal));
        if (other.Kind is not null)
        {
            throw new UnreadableFileException(
                $"The file is {other.Kind}, which cannot be read. Export the table as CSV or xlsx."
            );
        }

        return TextFile.Open(open, format, wanted, limits);
    }

    private static OpenedFile Archive(Func<Stream> open, IReadOnlyCollection<string> wanted, ImportLimits limits)
    {
        // The archive holds nothing but the borrowed stream, and a text entry is read from it long after this returns.
        var archive = new ZipArchive(open(), ZipArchiveMode.Read);
        if (archive.Entries.Sum(entry => (double)entry.Length) > limits.MaxBytes)
        {
            throw limits.TooManyBytes();
        }

        var files = archive.Entries.Where(IsFile).ToList();
        if (files.Count > 1 && files.Exists(WorkbookPackage.IsWorkbookPart))
        {
            WorkbookPackage.RequireWithinLimits(files, limits);
            ZipChecksum.Verify(files);
            return SheetRows.Open(open(), "xlsx", wanted, limits, WorkbookPackage.DateShift(files));
        }

        var dictionary = files.Count == 2 ? files.Find(IsDictionary) : null;
        var tables = files.FindAll(file => file != dictionary);
        if (tables.Count != 1)
        {
            throw new UnreadableFileException(
                "The file is an archive of several files, or a document other than an Excel workbook. "
                    + "Unpack it, or save the table as CSV or xlsx."
            );
        }

        ZipChecksum.Verify(files);
        var table = PackedText(tables[0], wanted, limits);
        return dictionary is null ? table : table with { Dictionary = ReadDictionary(dictionary) };
    }

    /// <summary>SEER*Stat may have compressed its export before it was put into the archive.</summary>
    private static OpenedFile PackedText(ZipArchiveEntry entry, IReadOnlyCollection<string> wanted, ImportLimits limits)
    {
        var isGzip = Signature(entry.Open()).StartsWith(GzipStart, StringComparison.Ordinal);
        Stream Unpacked() => isGzip ? new GZipStream(entry.Open(), CompressionMode.Decompress) : entry.Open();

        return Text(Unpacked, "zip text", wanted, limits);
    }

    private static DictionaryFile ReadDictionary(ZipArchiveEntry entry)
    {
        using var bytes = entry.Open();
        return DictionaryFile.Read(entry.Name, bytes);
    }

    /// <summary>Neither a folder nor the metadata that macOS adds.</summary>
    private static bool IsFile(ZipArchiveEntry entry) =>
        entry.Name.Length > 0 && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);

    private static bool IsDictionary(ZipArchiveEntry entry) =>
        entry.Name.EndsWith(DictionaryFile.Extension, StringComparison.OrdinalIgnoreCase);
}
