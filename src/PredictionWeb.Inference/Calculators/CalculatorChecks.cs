using PredictionWeb.Inference.Imputation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>Refuses a calculator whose parts do not agree, and names the first such part.</summary>
internal static class CalculatorChecks
{
    private const double LongestRangeInYears = 10_000;

    /// <summary>The order matters: each check relies on those before it.</summary>
    public static void Check(Calculator calculator)
    {
        CheckCovariateNames(calculator.Covariates);
        CheckModelNames(calculator.Models);
        foreach (var (index, covariate) in calculator.Covariates.Index())
        {
            Require(IsValid(covariate), $"covariates[{index}]");
        }

        foreach (var (index, covariate) in calculator.Covariates.Index())
        {
            var isValid = covariate.Distribution?.IsValid(covariate, calculator.Covariates) ?? true;
            Require(isValid, $"covariates[{index}].distribution");
        }

        Require(JointNormal.IsValid(calculator.Covariates), "covariates");
        foreach (var (index, model) in calculator.Models.Index())
        {
            Require(IsValid(model, calculator), $"models[{index}]");
        }

        Require(calculator.Cohort is null || calculator.Cohort.IsValid(calculator), "cohort");
        foreach (var (index, validation) in (calculator.Validations ?? []).Index())
        {
            Require(validation.IsValid(calculator), $"validations[{index}]");
        }

        Require(calculator.Verdict is null || calculator.Verdict.IsValid(calculator), "verdict");
        Require(calculator.Reported is null || calculator.Reported.All(IsValid), "reported");
        Require(
            calculator.RecalibratedFrom is null || calculator.RecalibratedFrom.IsValid(calculator),
            "recalibratedFrom"
        );
        Require(calculator.Example.Count == 0 || HasReadableExample(calculator), "example");
    }

    private static void CheckCovariateNames(Covariate[] covariates)
    {
        var distinct = covariates.DistinctBy(covariate => covariate.Name, StringComparer.OrdinalIgnoreCase);
        Require(distinct.Count() == covariates.Length, "covariates");
    }

    private static void CheckModelNames(Model[] models)
    {
        var hasDistinctNames = models.DistinctBy(model => model.Name).Count() == models.Length;
        Require(models.Length > 0 && hasDistinctNames, "models");
    }

    private static bool IsValid(Covariate covariate)
    {
        var suitsType =
            covariate.Type == CovariateType.Category ? IsValidCategory(covariate) : IsValidNumber(covariate);
        var cutsAscend = covariate.Cuts is null || (covariate.Cuts.Length > 0 && Times.Ascend(covariate.Cuts));
        var knotsAscend = covariate.Knots is null || (covariate.Knots.Length > 1 && Times.Ascend(covariate.Knots));
        var averageFillsColumns = covariate.Average is null || covariate.Average.Columns.Length == covariate.Width;
        var shapeFits = covariate.Shape?.IsValid(covariate) ?? true;
        var onsetHasTwoLevels = !covariate.Onset || covariate.Levels?.Length == 2;
        return suitsType && cutsAscend && knotsAscend && averageFillsColumns && shapeFits && onsetHasTwoLevels;
    }

    private static bool IsValidCategory(Covariate covariate)
    {
        var levels = covariate.Levels ?? [];
        var hasDistinctLevels = levels.Length > 0 && levels.Distinct().Count() == levels.Length;
        var hasNumericCoding = covariate.Cuts is not null || covariate.Knots is not null;
        var average = covariate.Average;
        var averageIsLevel = average is null || (average.Value >= 0 && average.Value < levels.Length);
        return hasDistinctLevels && !hasNumericCoding && averageIsLevel;
    }

    private static bool IsValidNumber(Covariate covariate)
    {
        var hasTwoCodings = covariate.Cuts is not null && covariate.Knots is not null;
        return covariate.Levels is null && !hasTwoCodings;
    }

    private static bool IsValid(Model model, Calculator calculator)
    {
        var range = model.Range;
        var causes = model.Outcome.Causes;
        var inputsExist = model.Inputs().All(name => calculator.Covariates.Any(covariate => covariate.Name == name));
        var hasValidRange = range.From >= 0 && range.From <= range.To && range.To <= LongestRangeInYears;
        var hasDistinctCauses = causes.Length > 0 && causes.DistinctBy(cause => cause.Name).Count() == causes.Length;
        return inputsExist && hasValidRange && hasDistinctCauses && model.IsValid(calculator);
    }

    private static bool IsValid(ReportedFigure figure)
    {
        var hasBothLimitsOrNone = figure.Lower.HasValue == figure.Upper.HasValue;
        var isOutsideLimits = figure.Lower > figure.Estimate || figure.Upper < figure.Estimate;
        return hasBothLimitsOrNone && !isOutsideLimits;
    }

    private static bool HasReadableExample(Calculator calculator)
    {
        var texts = calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => pair.Value);
        return PatientReader.Problems(calculator, texts).Count == 0;
    }

    private static void Require(bool isValid, string field)
    {
        if (!isValid)
        {
            throw new RefusalException(
                $"The calculator file is damaged: the parts of '{field}' do not fit together. "
                    + "Export it again, or fit it again from its recipe.",
                field
            );
        }
    }
}
