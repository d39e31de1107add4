namespace PredictionWeb.Import;

/// <summary>The largest file that is read. Bytes are counted after decompression.</summary>
public sealed record ImportLimits(long MaxBytes = 1L << 30, int MaxRows = 5_000_000, int MaxColumns = 2_000)
{
    public static ImportLimits Default { get; } = new();

    public UnreadableFileException TooManyBytes() =>
        Exceeded(MaxBytes, "bytes once unpacked", "Export only the columns that are needed", nameof(MaxBytes));

    public UnreadableFileException TooManyRows() => Exceeded(MaxRows, "rows", "Export fewer patients", nameof(MaxRows));

    public UnreadableFileException TooManyColumns(int line) =>
        Exceeded(MaxColumns, $"columns on line {line}", "Export only the columns that are needed", nameof(MaxColumns));

    private static UnreadableFileException Exceeded(long limit, string what, string remedy, string setting) =>
        new(
            FormattableString.Invariant($"The file has more than {limit:N0} {what}. ")
                + $"{remedy}, or raise the limit with PREDICTIONWEB_Limits__{setting}."
        );
}
