namespace PredictionWeb.Import;

/// <summary>Recognises a file that starts with a patient, and names its columns.</summary>
internal static class MissingHeader
{
    /// <summary>Whether the row that stands where a header would is a patient like those below it.</summary>
    public static bool IsPatient(Row row, List<Row> below)
    {
        var patients = below.FindAll(other => other.HasValues && !other.Cells.SequenceEqual(row.Cells));
        bool Recurs(string cell, int column) => cell.Length > 0 && patients.Exists(other => other.At(column) == cell);
        bool IsData(string cell, int column) => Row.IsValue(cell) || (row.HasValues && Recurs(cell, column));
        bool SuitsNumbers(string cell) => Row.IsValue(cell) || MissingValues.IsMissing(cell);

        var isHalfData = 2 * row.Cells.Where(IsData).Count() >= row.Filled;
        var overNumbers = row.Cells.Where((_, column) => HeaderSearch.HoldsValues(patients, column)).ToList();
        var namesNoNumberColumn = overNumbers.Count > 0 && overNumbers.TrueForAll(SuitsNumbers);
        return isHalfData || (namesNoNumberColumn && (row.HasValues || row.Cells.Where(Recurs).Any()));
    }

    /// <summary>A header with proposed names, for a sample that has a patient at <paramref name="index"/>.</summary>
    public static Header Propose(Sample sample, int index, bool isText)
    {
        bool HasUsualCells(Row row) => !isText || row.Cells.Length == sample.UsualCount;

        // A patient with many empty cells is too narrow to be found as a header, and is no title either.
        var first = index;
        while (first > 0 && sample.Rows[first - 1] is { IsComment: false, HasValues: true, Filled: > 1 })
        {
            first--;
        }

        var regular = sample.Rows[first..].FindAll(HasUsualCells);
        var width = isText ? sample.UsualCount : regular.Max(row => row.Extent);
        string[] names = [.. Enumerable.Range(1, width).Select(column => $"column{column}")];
        var lineAbove = new Row(sample.Rows[first].Line - 1, [], StartsQuoted: false, HasStrayQuote: false);
        return new Header(lineAbove, names, [], isText ? width : null, Header.ProvenMark(regular, width))
        {
            IsInFile = false,
            StartsWithLevels = Header.RepeatsFirstWords(regular),
        };
    }

    /// <summary>Gives a file without a header its names, and says where they came from.</summary>
    public static OpenedFile Named(OpenedFile file, IReadOnlyCollection<string> wanted, DictionaryFile? dictionary)
    {
        var header = file.Header;
        if (dictionary is null)
        {
            return header.IsInFile ? file : WithProposedNames(file, wanted);
        }

        var source = CellText.Quoted(dictionary.FileName);
        if (header.IsInFile)
        {
            return Assuming(file, $"Line {header.Row.Line} names the columns, so {source} was not used.");
        }

        if (dictionary.Names.Count != header.Names.Length)
        {
            throw new UnreadableFileException(
                $"The dictionary {source} names {dictionary.Names.Count} variables, but the file has "
                    + $"{header.Names.Length} columns. Give the dictionary that was written with this export."
            );
        }

        var named = file with { Header = header with { Names = [.. dictionary.Names] } };
        return Assuming(named, $"The file has no header. The names of its columns were taken from {source}.");
    }

    private static OpenedFile WithProposedNames(OpenedFile file, IReadOnlyCollection<string> wanted)
    {
        var names = file.Header.Names;
        var finding = $"The file has no header: line {file.Header.Row.Line + 1} holds values, not names.";
        var remedy = "Add a first row that names each column, or give the .dic file of a SEER*Stat export.";
        var asksForOtherNames = wanted.Count > 0 && !wanted.Select(CellText.Key).Intersect(names).Any();
        if (asksForOtherNames)
        {
            throw new UnreadableFileException($"{finding} {remedy}");
        }

        return Assuming(
            file,
            $"{finding} It is read as a patient, and the columns are called '{names[0]}' to '{names[^1]}'. "
                + "For better names, add a header or give the .dic file of a SEER*Stat export."
        );
    }

    private static OpenedFile Assuming(OpenedFile file, string assumption) =>
        file with
        {
            Layout = file.Layout with { Assumptions = [.. file.Layout.Assumptions, assumption] },
        };
}
