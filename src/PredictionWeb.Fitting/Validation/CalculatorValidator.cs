using PredictionWeb.Import;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>Validates a calculator, without refitting it, on the patients of a file.</summary>
internal static class CalculatorValidator
{
    /// <summary>
    /// Without <paramref name="times"/>, those of the given recipe's <c>validation</c> key, or else round times over
    /// each model's range.
    /// </summary>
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
        var calculator = mapping.Calculator;
        var local = new LocalCohort(table, mapping, Notice.NotValidated);
        var models = MeasureModels(local, times, context);
        if (models.Count == 0)
        {
            var reasons = local.Notices.Where(notice => notice.Model is not null).Select(notice => notice.Message);
            throw new RefusalException(
                "No model can be judged on this cohort. " + string.Join(" ", reasons.Distinct()),
                "times"
            );
        }

        var isTrainingCohort = local.Matches(calculator.Cohort) || local.Matches(calculator.RecalibratedFrom?.Cohort);
        if (isTrainingCohort)
        {
            var message =
                "These are patients that the calculator was fitted to, so the figures are apparent and optimistic. "
                + "For a fair test use another cohort, or the recipe's 'validation' key.";
            local.Notices.Insert(0, new(Notice.SameCohort, message));
        }

        context.Report(1, "Done");
        return new()
        {
            Kind = isTrainingCohort ? ValidationKind.Apparent : ValidationKind.External,
            Label = string.IsNullOrWhiteSpace(label) ? null : label.Trim(),
            Cohort = local.Summary,
            Models = models,
            Notices = [.. local.Notices.Distinct()],
        };
    }

    /// <summary>
    /// The calculator with the report among its validations, in place of any earlier one of the same kind on the same
    /// patients and models.
    /// </summary>
    public static Calculator With(this Calculator calculator, ValidationReport report)
    {
        bool Superseded(ValidationReport earlier) =>
            earlier.Kind == report.Kind
            && earlier.Models.Keys.All(report.Models.ContainsKey)
            && SamePatients(earlier.Cohort, report.Cohort);
        var kept = (calculator.Validations ?? []).Where(earlier => !Superseded(earlier));
        return calculator with { Validations = [.. kept, report] };
    }

    /// <summary>Whether two summaries appear to describe the same patients and outcome.</summary>
    public static bool SamePatients(CohortSummary one, CohortSummary other) =>
        one.Rows == other.Rows
        && one.Used == other.Used
        && one.MedianFollowUp == other.MedianFollowUp
        && one.Events.Values.Sum() == other.Events.Values.Sum();

    private static Dictionary<string, Dictionary<string, Accuracy>> MeasureModels(
        LocalCohort local,
        double[]? times,
        FitContext context
    )
    {
        var models = new Dictionary<string, Dictionary<string, Accuracy>>();
        var count = local.Models.Count;
        foreach (var (index, (model, study)) in local.Models.Index())
        {
            var part = context.Part((double)index / count, (index + 1.0) / count, $"Validating {model.Name}");
            var curves = new ModelValidation(model, study.Cohort, local.Notices).Measure(times, part);
            if (curves.Count > 0)
            {
                models[model.Name] = curves;
            }
        }

        return models;
    }
}
