using System.Diagnostics;
using System.Globalization;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Fitting.Verdicts;
using PredictionWeb.Import;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting;

/// <summary>Turns a table and a recipe into a calculator.</summary>
internal static class CalculatorFitter
{
    /// <summary>The part of the progress that the fit itself takes when it is cross-validated.</summary>
    private const double FittingShare = 0.15;

    public static FitResult Fit(Table table, Recipe recipe, string name, FitContext context)
    {
        RequireFittable(recipe, context.Limits);
        context.Report(0, "Checking the cohort");
        var study = Study.Read(table, recipe);
        foreach (var model in recipe.Models)
        {
            InModel(recipe, model, () => Design.RequireWithin(study.Cohort, model.Covariates, context.Limits));
        }

        return Fit(study, name, context);
    }

    /// <summary>
    /// Refuses a recipe that has no model or is past a limit. It needs no data, so it can run before a large file is
    /// read.
    /// </summary>
    public static void RequireFittable(Recipe recipe, FitLimits limits)
    {
        if (recipe.Models.Length == 0)
        {
            throw new RefusalException(
                "The recipe has no 'models', so there is nothing to fit. Add one, such as "
                    + "{\"name\": \"survival\", \"method\": \"roystonParmar\", \"covariates\": [\"age\"]}.",
                "models"
            );
        }

        FitLimits.Require(recipe.Models.Length, limits.MaxModels, "models", nameof(FitLimits.MaxModels));
        Predictor.CheckTimes(recipe.Validation?.Times, limits.MaxTimes);
        foreach (var model in recipe.Models)
        {
            InModel(recipe, model, () => model.RequireWithin(limits));
        }
    }

    public static FitResult Fit(Study study, string name, FitContext context)
    {
        var summary = study.Summary();
        var (fits, reports) = FitModels(study, context);
        var calculator = Assemble(study, summary, fits, name);
        RequireAnswer(calculator);
        calculator = calculator with { Validations = CrossValidate(study, calculator, fits, context) };
        calculator = calculator with { Verdict = VerdictRules.OfFit(calculator, study, context) };
        context.Report(1, "Done");
        return FitResult.Of(calculator, reports);
    }

    /// <summary>Fits one of the study's models. Its refusals and notices carry its name.</summary>
    public static ModelFit FitModel(Study study, ModelOptions options, FitContext context)
    {
        context.Report(0, "");
        try
        {
            var cohort = study.CohortOf(options);
            var fit = study.Recipe.ForFitting(options).Fit(cohort, context);
            RequireFinite(fit.Model.CoefficientTable());
            RequireDistinctTerms(fit.Model);

            var notices = OpenGroups(cohort, options.Covariates)
                .Concat(EventChecks.CoarseTimes(cohort))
                .Concat(fit.Notices);
            return fit with
            {
                Model = fit.Model with { AtMost = options.AtMost },
                Notices = [.. notices.Select(notice => notice with { Model = options.Name })],
            };
        }
        catch (RefusalException refusal)
        {
            throw Named(refusal, study.Recipe, options);
        }
    }

    internal static void RequireFinite(IEnumerable<KeyValuePair<string, Coefficient>> coefficients)
    {
        foreach (var (term, coefficient) in coefficients)
        {
            var isFinite = double.IsFinite(coefficient.Estimate) && double.IsFinite(coefficient.Se ?? 0);
            if (!isFinite)
            {
                throw new RefusalException(
                    $"The fit gave no finite value for {Prose.Quote(term)}. "
                        + "Remove that covariate, or simplify the model."
                );
            }
        }
    }

    private static void RequireDistinctTerms(Model model)
    {
        var repeated = model.CoefficientTable().GroupBy(row => row.Key).FirstOrDefault(same => same.Count() > 1);
        if (repeated is not null)
        {
            throw new RefusalException(
                $"Two terms would both be called {Prose.Quote(repeated.Key)}. "
                    + "Give that covariate another 'name', keeping its 'column'."
            );
        }
    }

    private static (List<ModelFit> Fits, Dictionary<string, ModelReport> Reports) FitModels(
        Study study,
        FitContext context
    )
    {
        var recipe = study.Recipe;
        var fits = new List<ModelFit>();
        var reports = new Dictionary<string, ModelReport>();
        var sharePerModel = (recipe.Validation is null ? 1.0 : FittingShare) / recipe.Models.Length;
        foreach (var (index, options) in recipe.Models.Index())
        {
            var clock = Stopwatch.StartNew();
            var part = context.Part(index * sharePerModel, (index + 1) * sharePerModel, $"Fitting {options.Name}");
            var fit = FitModel(study, options, part);
            fits.Add(fit);
            reports[options.Name] = new(
                fit.Model.Method,
                fit.Model.CoefficientTable().ToDictionary(),
                clock.Elapsed.TotalSeconds,
                fit.LogLikelihood,
                fit.Smoothing
            );
        }

        return (fits, reports);
    }

    private static Calculator Assemble(Study study, CohortSummary summary, List<ModelFit> fits, string name)
    {
        var recipe = study.Recipe;
        return new()
        {
            FormatVersion = CalculatorFile.FormatVersion,
            Name = name,
            Title = recipe.Title ?? name,
            About = recipe.About ?? new(),
            Covariates = study.Cohort.Covariates,
            Models = [.. fits.Select(fit => fit.Model)],
            Example = recipe.Example ?? summary.Characteristics.ToDictionary(row => row.Covariate, TypicalValue),
            Cohort = summary,
            Notices = [.. study.Notices, .. fits.SelectMany(fit => fit.Notices)],
            Recipe = CompletedRecipe(study, fits).ToJson(),
        };
    }

    /// <summary>The recipe with the levels that were found and the defaults that the fits chose.</summary>
    private static Recipe CompletedRecipe(Study study, List<ModelFit> fits)
    {
        var covariates = study.Recipe.Covariates.Zip(study.Cohort.Covariates, (declared, coded) =>
            declared with
            {
                Levels = coded.Levels,
            }
        );
        return study.Recipe with { Covariates = [.. covariates], Models = [.. fits.Select(fit => fit.Completed)] };
    }

    private static ValidationReport[]? CrossValidate(
        Study study,
        Calculator calculator,
        List<ModelFit> fits,
        FitContext context
    )
    {
        var recipe = study.Recipe;
        if (recipe.Validation is null)
        {
            return null;
        }

        var models = recipe.Models.Zip(fits, (asked, fit) =>
            CrossValidation.Repeating(study, recipe.ForFitting(asked), fit)
        );
        var part = context.Part(FittingShare, 1, "Validating");
        return CrossValidation.Reports(calculator, [.. models], recipe.Validation, part);
    }

    private static void InModel(Recipe recipe, ModelOptions options, Action check)
    {
        try
        {
            check();
        }
        catch (RefusalException refusal)
        {
            throw Named(refusal, recipe, options);
        }
    }

    private static RefusalException Named(RefusalException refusal, Recipe recipe, ModelOptions options)
    {
        var index = Array.FindIndex(recipe.Models, model => model.Name == options.Name);
        return new($"Model {Prose.Quote(options.Name)}: {refusal.Message}", refusal.Field ?? $"models[{index}]");
    }

    private static IEnumerable<Notice> OpenGroups(Cohort cohort, string[] covariates)
    {
        foreach (var variable in covariates.Select(name => cohort[name]))
        {
            if (variable.Open is null)
            {
                continue;
            }

            var limit = Prose.Number(variable.Values[Array.IndexOf(variable.Open, true)]);
            var patients = Prose.Count(variable.Open.Count(isOpen => isOpen), "patient");
            yield return new(
                Notice.OpenGroup,
                $"{Prose.Quote(variable.Covariate.Name)} is given as {limit}+ for {patients}, "
                    + $"and this model reads that as {limit}."
            );
        }
    }

    /// <summary>The most common level of a category, or the median of a number.</summary>
    private static string TypicalValue(Characteristic characteristic)
    {
        if (characteristic.Counts is not null)
        {
            return characteristic.Counts.MaxBy(level => level.Value).Key;
        }

        var median = Rounding.Readable(characteristic.Quartiles![1]);
        return median.ToString("G12", CultureInfo.InvariantCulture);
    }

    /// <summary>A calculator that cannot answer for its own example is refused.</summary>
    private static void RequireAnswer(Calculator calculator)
    {
        try
        {
            var values = calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => pair.Value);
            var example = PatientReader.Read(calculator, values);
            Predictor.Predict(calculator, example, [.. calculator.Models.Select(model => model.Range.To)]);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException(
                $"The calculator cannot answer for the recipe's 'example' patient. {refusal.Message}",
                "example"
            );
        }
    }
}
