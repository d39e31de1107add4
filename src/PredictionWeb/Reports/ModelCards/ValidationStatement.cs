using PredictionWeb.Charts;

namespace PredictionWeb.Reports.ModelCards;

/// <summary>A few sentences on how a calculator has been validated, and by whom.</summary>
internal static class ValidationStatement
{
    public static string Describe(Calculator calculator)
    {
        var reports = Array.ConvertAll(calculator.Validations ?? [], report =>
            SmallCounts.Accuracy(calculator, report)
        );
        var hasWeaknesses = reports.Any(report =>
            Weaknesses.Of(calculator, AccuracyFigures.Of(calculator, report)).Any()
        );
        var paperHasValidation = calculator.Reported?.Any(figure => figure.Kind != ValidationKind.Apparent) == true;
        var wasHeldOut = reports.Any(report => report is { Kind: ValidationKind.Internal, Folds: null });
        var internalMethod = wasHeldOut ? "Validated on patients who were held out of the fit" : "Cross-validated";
        string?[] sentences =
        [
            Coverage(calculator, reports, ValidationKind.Internal, internalMethod),
            Coverage(calculator, reports, ValidationKind.External, "Validated on another cohort")
                ?? "Not validated here on another cohort.",
            hasWeaknesses ? "Some results were poor. They are listed in the section on accuracy." : null,
            paperHasValidation ? "Its paper reports a validation." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    /// <summary>Which models have results of one kind; null if none has.</summary>
    private static string? Coverage(Calculator calculator, ValidationReport[] reports, ValidationKind kind, string how)
    {
        bool HasResults(string model) =>
            reports.Any(report => report.Kind == kind && report.Models.GetValueOrDefault(model)?.Count > 0);

        var validated = calculator.Models.Select(model => model.Name).Where(HasResults).ToList();
        if (validated.Count == 0)
        {
            return null;
        }

        var coversAll = validated.Count == calculator.Models.Length;
        return coversAll ? $"{how}." : $"{how}: {ModelWords.Numbers(calculator, validated)} only.";
    }
}
