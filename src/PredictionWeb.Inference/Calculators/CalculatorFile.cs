using System.Text.Json;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>Writes a calculator as JSON, and reads one back only if it is whole.</summary>
internal static class CalculatorFile
{
    public const int FormatVersion = 1;

    private const string Document = "calculator file";

    public static byte[] Write(Calculator calculator) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(calculator, JsonFormat.Indented), (byte)'\n'];

    public static Calculator Read(ReadOnlyMemory<byte> bytes)
    {
        var json = StrictJson.Parse(bytes, Document);
        if (json.ValueKind != JsonValueKind.Object || !json.TryGetProperty("formatVersion", out var format))
        {
            throw new RefusalException(
                "This is not a calculator file: it has no 'formatVersion'. Use the file that 'fit' wrote, not its recipe.",
                "formatVersion"
            );
        }

        if (
            format.ValueKind != JsonValueKind.Number
            || !format.TryGetInt32(out var version)
            || version != FormatVersion
        )
        {
            throw new RefusalException(
                $"The calculator file has formatVersion {Prose.Quote(format.ToString())}, and this release reads "
                    + $"{FormatVersion}. Upgrade PredictionWeb, or fit the calculator again.",
                "formatVersion"
            );
        }

        var calculator = StrictJson.Read<Calculator>(json, Document);
        Check(calculator);
        return calculator;
    }

    private static void Check(Calculator calculator)
    {
        var names = calculator.Covariates.Select(covariate => covariate.Name).ToList();
        Require(names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Count, "covariates");
        Require(
            calculator.Models.Length > 0
                && calculator.Models.DistinctBy(model => model.Name).Count() == calculator.Models.Length,
            "models"
        );
        foreach (var (index, covariate) in calculator.Covariates.Index())
        {
            Require(IsValid(covariate), $"covariates[{index}]");
        }

        foreach (var (index, model) in calculator.Models.Index())
        {
            var causes = model.Outcome.Causes;
            Require(
                model.Inputs().All(names.Contains)
                    && model.Range is { From: >= 0, To: <= 10_000 }
                    && model.Range.From <= model.Range.To
                    && causes.Length > 0
                    && causes.DistinctBy(cause => cause.Name).Count() == causes.Length
                    && model.IsValid(calculator),
                $"models[{index}]"
            );
        }

        Require(calculator.Cohort?.IsValid(calculator) != false, "cohort");
        foreach (var (index, validation) in (calculator.Validations ?? []).Index())
        {
            Require(validation.IsValid(calculator), $"validations[{index}]");
        }

        Require(
            calculator.Reported?.All(figure =>
                figure.Lower is null == figure.Upper is null
                && !(figure.Lower > figure.Estimate || figure.Upper < figure.Estimate)
            ) != false,
            "reported"
        );
        Require(calculator.RecalibratedFrom?.IsValid(calculator) != false, "recalibratedFrom");
        if (calculator.Example.Count > 0)
        {
            Require(
                PatientReader
                    .Problems(
                        calculator,
                        calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => pair.Value)
                    )
                    .Count == 0,
                "example"
            );
        }
    }

    private static bool IsValid(Covariate covariate) =>
        (
            covariate.Type == CovariateType.Category
                ? covariate is { Levels.Length: > 0, Cuts: null, Knots: null }
                    && covariate.Levels.Distinct().Count() == covariate.Levels.Length
                    && (
                        covariate.Average is null
                        || (covariate.Average.Value >= 0 && covariate.Average.Value < covariate.Levels.Length)
                    )
                : covariate.Levels is null && (covariate.Cuts is null || covariate.Knots is null)
        )
        && (covariate.Cuts is null || (covariate.Cuts.Length > 0 && Times.Ascend(covariate.Cuts)))
        && (covariate.Knots is null || (covariate.Knots.Length > 1 && Times.Ascend(covariate.Knots)))
        && (covariate.Average is null || covariate.Average.Columns.Length == covariate.Width);

    private static void Require(bool whole, string field)
    {
        if (!whole)
        {
            throw new RefusalException(
                $"The calculator file is damaged: the parts of '{field}' do not fit together. "
                    + "Export it again, or fit it again from its recipe.",
                field
            );
        }
    }
}
