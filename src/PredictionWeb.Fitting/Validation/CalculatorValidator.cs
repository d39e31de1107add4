using PredictionWeb.Import;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>Judges a calculator, as it stands, by the patients of a file.</summary>
internal static class CalculatorValidator
{
    /// <summary>Without <paramref name="times"/>, those of the given recipe's <c>validation</c> key, or else round times over each model's range.</summary>
    public static ValidationReport Validate(
        Table table,
        ColumnMapping mapping,
        double[]? times,
        string? label,
        FitContext context
    )
    {
        times ??= mapping.Given?.Validation?.Times;
        Predictor.CheckTimes(times, context.Limits.MaxTimes);
        context.Report(0, "Checking the cohort");
        var (calculator, local) = (mapping.Calculator, new LocalCohort(table, mapping, Notice.NotValidated));
        var models = new Dictionary<string, Dictionary<string, Accuracy>>();
        foreach (var (index, (model, study)) in local.Models.Index())
        {
            var part = context.Part(
                (double)index / local.Models.Count,
                (index + 1.0) / local.Models.Count,
                $"Validating {model.Name}"
            );
            if (new ModelValidation(model, study.Cohort, local.Notices).Measure(times, part) is { Count: > 0 } curves)
            {
                models[model.Name] = curves;
            }
        }

        if (models.Count == 0)
        {
            throw new RefusalException(
                "No model can be judged on this cohort. "
                    + string.Join(
                        " ",
                        local
                            .Notices.Where(notice => notice.Model is not null)
                            .Select(notice => notice.Message)
                            .Distinct()
                    ),
                "times"
            );
        }

        var seen = local.Matches(calculator.Cohort) || local.Matches(calculator.RecalibratedFrom?.Cohort);
        if (seen)
        {
            local.Notices.Insert(
                0,
                new(
                    Notice.SameCohort,
                    "These are patients that the calculator was fitted to, so the figures are apparent and flatter it. "
                        + "For a fair test use another cohort, or the recipe's 'validation' key."
                )
            );
        }

        context.Report(1, "Done");
        return new()
        {
            Kind = seen ? ValidationKind.Apparent : ValidationKind.External,
            Label = string.IsNullOrWhiteSpace(label) ? null : label.Trim(),
            Cohort = local.Summary,
            Models = models,
            Notices = [.. local.Notices.Distinct()],
        };
    }

    /// <summary>The calculator with the report among its validations, in place of any earlier one of the same kind on the same patients and models.</summary>
    public static Calculator With(this Calculator calculator, ValidationReport report)
    {
        bool Superseded(ValidationReport earlier) =>
            earlier.Kind == report.Kind
            && earlier.Models.Keys.All(report.Models.ContainsKey)
            && SamePatients(earlier.Cohort, report.Cohort);
        return calculator with
        {
            Validations = [.. (calculator.Validations ?? []).Where(earlier => !Superseded(earlier)), report],
        };
    }

    /// <summary>Whether two summaries are, to all appearances, of the same patients and outcome.</summary>
    public static bool SamePatients(CohortSummary one, CohortSummary other) =>
        (one.Rows, one.Used, one.MedianFollowUp, one.Events.Values.Sum())
        == (other.Rows, other.Used, other.MedianFollowUp, other.Events.Values.Sum());
}
