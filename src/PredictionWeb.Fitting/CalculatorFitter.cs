using System.Diagnostics;
using System.Globalization;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting;

public sealed record FitResult(Calculator Calculator, FitReport Report);

public sealed record FitReport(
    CohortSummary Cohort,
    Dictionary<string, ModelReport> Models,
    IReadOnlyList<Notice> Notices
)
{
    public ValidationReport[]? Validations { get; init; }
}

public sealed record ModelReport(
    string Method,
    Dictionary<string, Coefficient> Coefficients,
    double Seconds,
    double? LogLikelihood = null,
    Dictionary<string, Smoothing>? Smoothing = null
);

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
        Array.ForEach(recipe.Models, model =>
            InModel(recipe, model, () => Design.RequireWithin(study.Cohort, model.Covariates, context.Limits))
        );
        return Fit(study, name, context);
    }

    /// <summary>Refuses a recipe that has no model or is past a limit. It needs no data, so it can run before a large file is read.</summary>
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
        Array.ForEach(recipe.Models, model => InModel(recipe, model, () => model.RequireWithin(limits)));
    }

    public static FitResult Fit(Study study, string name, FitContext context)
    {
        var (recipe, summary) = (study.Recipe, study.Summary());
        var (fits, reports) = (new List<ModelFit>(), new Dictionary<string, ModelReport>());
        var share = recipe.Validation is null ? 1.0 / recipe.Models.Length : FittingShare / recipe.Models.Length;
        foreach (var (index, options) in recipe.Models.Index())
        {
            var clock = Stopwatch.StartNew();
            var fit = FitModel(
                study,
                options,
                context.Part(index * share, (index + 1) * share, $"Fitting {options.Name}")
            );
            fits.Add(fit);
            reports[options.Name] = new(
                fit.Model.Method,
                fit.Model.CoefficientTable().ToDictionary(),
                clock.Elapsed.TotalSeconds,
                fit.LogLikelihood,
                fit.Smoothing
            );
        }

        var covariates = study.Cohort.Covariates;
        var calculator = new Calculator
        {
            FormatVersion = CalculatorFile.FormatVersion,
            Name = name,
            Title = recipe.Title ?? name,
            About = recipe.About ?? new(),
            Covariates = covariates,
            Models = [.. fits.Select(fit => fit.Model)],
            Example = recipe.Example ?? TypicalPatient(summary),
            Cohort = summary,
            Notices = [.. study.Notices, .. fits.SelectMany(fit => fit.Notices)],
            Recipe = (
                recipe with
                {
                    Covariates =
                    [
                        .. recipe.Covariates.Zip(covariates, (own, coded) => own with { Levels = coded.Levels }),
                    ],
                    Models = [.. fits.Select(fit => fit.Completed)],
                }
            ).ToJson(),
        };
        RequireAnswer(calculator);
        var validations = recipe.Validation is null
            ? null
            : CrossValidation.Reports(
                [.. recipe.Models.Zip(fits, (asked, fit) => CrossValidation.Repeating(study, asked, fit))],
                summary,
                recipe.Validation,
                context.Part(FittingShare, 1, "Validating")
            );
        context.Report(1, "Done");
        return new(
            calculator with
            {
                Validations = validations,
            },
            new(summary, reports, calculator.Notices) { Validations = validations }
        );
    }

    /// <summary>Fits one of the study's models. Its refusals and notices carry its name.</summary>
    public static ModelFit FitModel(Study study, ModelOptions options, FitContext context)
    {
        context.Report(0, "");
        try
        {
            var cohort = study.CohortOf(options);
            var fit = options.Fit(cohort, context);
            if (
                fit
                    .Model.CoefficientTable()
                    .FirstOrDefault(row => !double.IsFinite(row.Value.Estimate + row.Value.Se ?? 0))
                    .Key is
                { } term
            )
            {
                throw new RefusalException(
                    $"The fit gave no finite value for {Prose.Quote(term)}. Remove that covariate, or simplify the model."
                );
            }

            if (
                fit.Model.CoefficientTable().GroupBy(row => row.Key).FirstOrDefault(same => same.Count() > 1) is
                { } twins
            )
            {
                throw new RefusalException(
                    $"Two terms would both be called {Prose.Quote(twins.Key)}. Give that covariate another 'name', keeping its 'column'."
                );
            }

            return fit with
            {
                Model = fit.Model with { AtMost = options.AtMost },
                Notices =
                [
                    .. OpenGroups(cohort, options.Covariates)
                        .Concat(EventChecks.CoarseTimes(cohort))
                        .Concat(fit.Notices)
                        .Select(notice => notice with { Model = options.Name }),
                ],
            };
        }
        catch (RefusalException refusal)
        {
            throw Named(refusal, study.Recipe, options);
        }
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

    private static RefusalException Named(RefusalException refusal, Recipe recipe, ModelOptions options) =>
        new(
            $"Model {Prose.Quote(options.Name)}: {refusal.Message}",
            refusal.Field ?? $"models[{Array.FindIndex(recipe.Models, model => model.Name == options.Name)}]"
        );

    private static IEnumerable<Notice> OpenGroups(Cohort cohort, string[] covariates) =>
        from variable in covariates.Select(name => cohort[name])
        where variable.Open is not null
        let limit = Prose.Number(variable.Values[Array.IndexOf(variable.Open!, true)])
        select new Notice(
            Notice.OpenGroup,
            $"{Prose.Quote(variable.Covariate.Name)} is given as {limit}+ for "
                + $"{Prose.Count(variable.Open!.Count(open => open), "patient")}, and this model reads that as {limit}."
        );

    private static Dictionary<string, string> TypicalPatient(CohortSummary summary) =>
        summary.Characteristics.ToDictionary(
            row => row.Covariate,
            row =>
                row.Counts?.MaxBy(level => level.Value).Key
                ?? row.Quartiles![1].ToString("G12", CultureInfo.InvariantCulture)
        );

    /// <summary>A calculator that cannot answer for its own example is never handed out.</summary>
    private static void RequireAnswer(Calculator calculator)
    {
        try
        {
            var example = PatientReader.Read(
                calculator,
                calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => pair.Value)
            );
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
