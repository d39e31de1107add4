namespace PredictionWeb.Import;

/// <summary>The largest file that is read. Bytes are counted after decompression.</summary>
public sealed record ImportLimits(long MaxBytes = 1L << 30, int MaxRows = 5_000_000, int MaxColumns = 2_000)
{
    public static ImportLimits Default { get; } = new();

    /// <summary>A workbook's table of text cells and its styles, which are held in memory.</summary>
    public long MaxWorkbookTextBytes { get; init; } = 256 << 20;

    /// <summary>The setting that a refusal names for <see cref="MaxBytes"/>.</summary>
    public string BytesSetting { get; init; } = nameof(MaxBytes);

    /// <summary>The setting that a refusal names for <see cref="MaxWorkbookTextBytes"/>.</summary>
    public string WorkbookTextSetting { get; init; } = nameof(MaxWorkbookTextBytes);

    public UnreadableFileException TooManyBytes() =>
        Exceeded(MaxBytes, "bytes once unpacked", "Export only the columns that are needed", BytesSetting);

    public UnreadableFileException TooMuchWorkbookText() =>
        Exceeded(
            MaxWorkbookTextBytes,
            "bytes of text and styles in its workbook",
            "Remove the columns of free text, save the sheet as CSV",
            WorkbookTextSetting
        );

    public UnreadableFileException TooManyRows() => Exceeded(MaxRows, "rows", "Export fewer patients", nameof(MaxRows));

    public UnreadableFileException TooManyColumns(int line) =>
        Exceeded(MaxColumns, $"columns on line {line}", "Export only the columns that are needed", nameof(MaxColumns));

    private static UnreadableFileException Exceeded(long limit, string what, string remedy, string setting) =>
        new(
            FormattableString.Invariant($"The file has more than {limit:N0} {what}. ")
                + $"{remedy}, or raise the limit with PREDICTIONWEB_Limits__{setting}."
        );
}
