using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace PredictionWeb.Import;

/// <summary>The names of an export's columns, from the .dic file that SEER*Stat writes beside it.</summary>
public sealed partial class DictionaryFile
{
    public const string Extension = ".dic";
    public const int MaxBytes = 16 << 20;

    private readonly byte[] content;

    private DictionaryFile(string fileName, string[] names, byte[] content)
    {
        FileName = fileName;
        Names = names;
        this.content = content;
    }

    public string FileName { get; }

    public IReadOnlyList<string> Names { get; }

    /// <exception cref="UnreadableFileException">The file is no such dictionary.</exception>
    public static DictionaryFile Read(string fileName, Stream stream) =>
        TryRead(fileName, stream)
        ?? throw new UnreadableFileException(
            $"{CellText.Quoted(fileName)} is not a SEER*Stat dictionary, which names its variables in lines from "
                + "'Var1Name=' onwards. Give the .dic file that was written with the export."
        );

    /// <summary>Null if the file is no such dictionary.</summary>
    public static DictionaryFile? TryRead(string fileName, Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        var content = reader.ReadBytes(MaxBytes + 1);
        var lines = NameLine().Matches(TextOf(content)).OrderBy(NumberOf).ToList();
        var areNumberedInTurn = lines.Select(NumberOf).SequenceEqual(Enumerable.Range(1, lines.Count));
        if (content.Length > MaxBytes || lines.Count == 0 || !areNumberedInTurn)
        {
            return null;
        }

        return new(fileName, [.. lines.Select(line => line.Groups["name"].Value.Trim())], content);
    }

    /// <summary>Writes the export and its dictionary as one zip archive, which is read like any other file.</summary>
    public void Pack(Stream export, Stream destination)
    {
        using var archive = new ZipArchive(destination, ZipArchiveMode.Create, leaveOpen: true);
        Add(archive, "export", export);
        Add(archive, Path.GetFileNameWithoutExtension(FileName) + Extension, new MemoryStream(content));
    }

    private static void Add(ZipArchive archive, string name, Stream content)
    {
        var entry = archive.CreateEntry(name, CompressionLevel.Fastest);

        // With a fixed time, the same files give the same archive and so the same hash.
        entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using var bytes = entry.Open();
        content.CopyTo(bytes);
    }

    private static string TextOf(byte[] content)
    {
        var encoding = Utf8.IsValid(content) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var text = new StreamReader(new MemoryStream(content), encoding, detectEncodingFromByteOrderMarks: true);
        return text.ReadToEnd();
    }

    private static int NumberOf(Match line) => int.Parse(line.Groups["number"].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"^Var(?<number>[0-9]{1,5})Name *=(?<name>[^\r\n]+)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NameLine();
}
