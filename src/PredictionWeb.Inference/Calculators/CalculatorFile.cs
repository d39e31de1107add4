using System.Text.Json;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Inference.Calculators;

/// <summary>Writes a calculator as JSON, and reads one back only if it is valid.</summary>
internal static class CalculatorFile
{
    /// <summary>The format that is written. Each format only adds keys, so every earlier one is read as it is.</summary>
    public const int FormatVersion = 2;

    public const int FirstFormatVersion = 1;

    private const string Document = "calculator file";

    public static byte[] Write(Calculator calculator) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(calculator, JsonFormat.Indented), (byte)'\n'];

    public static Calculator Read(ReadOnlyMemory<byte> bytes)
    {
        var json = StrictJson.Parse(bytes, Document);
        if (json.ValueKind != JsonValueKind.Object || !json.TryGetProperty("formatVersion", out var format))
        {
            throw new RefusalException(
                "This is not a calculator file: it has no 'formatVersion'. Use the file that 'fit' wrote, "
                    + "not its recipe.",
                "formatVersion"
            );
        }

        var isSupported =
            format.ValueKind == JsonValueKind.Number
            && format.TryGetInt32(out var version)
            && version is >= FirstFormatVersion and <= FormatVersion;
        if (!isSupported)
        {
            throw new RefusalException(
                $"The calculator file has formatVersion {Prose.Quote(format.ToString())}, and this release reads "
                    + $"{FirstFormatVersion} to {FormatVersion}. Upgrade PredictionWeb, or fit the calculator again.",
                "formatVersion"
            );
        }

        var calculator = StrictJson.Read<Calculator>(json, Document);
        CalculatorChecks.Check(calculator);
        return calculator;
    }
}
