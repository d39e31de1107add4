using System.IO.Compression;
using System.Xml;

namespace PredictionWeb.Import;

/// <summary>Looks into an xlsx archive for what the workbook library would misread, or hold in memory.</summary>
internal static class WorkbookPackage
{
    private const string StrictNamespace = "http://purl.oclc.org/ooxml/spreadsheetml/main";
    private const int DaysFrom1900To1904 = 1462;

    public static bool IsWorkbookPart(ZipArchiveEntry entry) =>
        entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase);

    /// <summary>The library streams the sheets, but loads the table of text cells and the styles whole.</summary>
    public static void RequireWithinLimits(List<ZipArchiveEntry> parts, ImportLimits limits)
    {
        string[] loadedWhole = ["sharedStrings", "styles", "workbook."];
        bool IsLoadedWhole(ZipArchiveEntry part) =>
            loadedWhole.Any(start => part.Name.StartsWith(start, StringComparison.OrdinalIgnoreCase));

        if (parts.Where(IsLoadedWhole).Sum(part => part.Length) > limits.MaxWorkbookTextBytes)
        {
            throw limits.TooMuchWorkbookText();
        }
    }

    /// <summary>
    /// The days to add to the library's dates. It sees that a workbook counts from 1904 only if that is written as "1".
    /// </summary>
    /// <exception cref="UnreadableFileException">The workbook is of a kind that the library does not read.</exception>
    public static int DateShift(List<ZipArchiveEntry> parts)
    {
        ZipArchiveEntry? Find(string name) =>
            parts.Find(part => part.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

        if (Find("workbook.xml") is not { } workbook)
        {
            return Find("workbook.bin") is null ? 0 : throw Unsupported("an Excel binary workbook (xlsb)");
        }

        try
        {
            using var xml = XmlReader.Create(workbook.Open(), new XmlReaderSettings { CloseInput = true });
            xml.MoveToContent();
            if (xml.NamespaceURI == StrictNamespace)
            {
                throw Unsupported("a Strict Open XML workbook");
            }

            var hasProperties = xml.ReadToDescendant("workbookPr", xml.NamespaceURI);
            return hasProperties && xml.GetAttribute("date1904") == "true" ? DaysFrom1900To1904 : 0;
        }
        catch (XmlException)
        {
            throw new UnreadableFileException(SheetRows.Damaged);
        }
    }

    private static UnreadableFileException Unsupported(string kind) =>
        new($"The file is {kind}, which cannot be read. In Excel, save it as 'Excel Workbook (*.xlsx)' or as CSV.");
}
