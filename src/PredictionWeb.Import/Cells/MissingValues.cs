namespace PredictionWeb.Import;

/// <summary>The ways in which programs, registries and people write that a value is not known.</summary>
internal static class MissingValues
{
    // "None", "No/Unknown" and numeric codes such as 999 are absent on purpose: each is a real value in some registry.
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Words = new HashSet<string>(
        StringComparer.OrdinalIgnoreCase
    )
    {
        "NA",
        "N/A",
        "N.A.",
        "N.A",
        "<NA>",
        "NaN",
        "NaT",
        "null",
        "(null)",
        "<null>",
        "\\N",
        ".",
        "..",
        "._",
        "?",
        "??",
        "-",
        "--",
        "---",
        "'--",
        "\u2013",
        "\u2014",
        "unknown",
        "unk",
        "missing",
        "blank",
        "(blank)",
        "Blank(s)",
        "k.A.",
        "unbekannt",
        "inconnu",
        "not available",
        "not applicable",
        "not known",
        "not recorded",
        "not reported",
        "not stated",
        "[Not Available]",
        "[Not Applicable]",
        "[Not Evaluated]",
        "[Not Reported]",
        "[Unknown]",
        "[Discrepancy]",
        "[Completed]",
        "[Pending]",
        "#N/A",
        "#NV",
        "#NULL!",
        "#DIV/0!",
        "#VALUE!",
        "#REF!",
        "#NUM!",
        "#NAME?",
    }.GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        cell = CellText.Trim(cell);
        return cell.IsEmpty || IsStataOrSasCode(cell) || Words.Contains(cell);
    }

    /// <summary>
    /// The test for one column's cells. Beside "+", as in a receptor's status, a dash means negative.
    /// </summary>
    public static Func<string, bool> In(Column column)
    {
        var dashMeansNegative = column.Values.Any(IsPlusSigns);
        return dashMeansNegative ? cell => !IsDash(cell) && IsMissing(cell) : cell => IsMissing(cell);
    }

    private static bool IsPlusSigns(string cell) => cell.Length > 0 && !cell.AsSpan().ContainsAnyExcept('+');

    private static bool IsDash(string cell) => cell is "-" or "\u2013";

    private static bool IsStataOrSasCode(ReadOnlySpan<char> cell) =>
        cell is ['.', var letter] && char.IsAsciiLetter(letter);
}
