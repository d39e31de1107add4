using System.Diagnostics;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Fitting.Verdicts;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recalibration;

/// <summary>
/// Makes a calculator's next version, with its covariate effects and with baselines estimated on a local cohort. A
/// model that the cohort cannot recalibrate is left out, so that no version mixes the baselines of two populations.
/// </summary>
internal static class Recalibrator
{
    /// <summary>The share of the progress bar for fitting. Cross-validation takes the rest.</summary>
    private const double FittingShare = 0.3;

    public static FitResult Recalibrate(Table table, ColumnMapping mapping, string? label, FitContext context)
    {
        context.Report(0, "Checking the cohort");
        var local = new LocalCohort(table, mapping, Notice.NotRecalibrated);
        var models = RecalibrateEach(mapping, local, context);
        if (models.Count == 0)
        {
            var reasons = local.Notices.Where(notice => notice.Code == Notice.NotRecalibrated);
            var explanation = string.Join(" ", reasons.Select(notice => notice.Message));
            throw new RefusalException($"No model can be recalibrated on this cohort. {explanation}", "recipe");
        }

        var calculator = new RecalibratedVersion(mapping, local, models).Build(label);
        var refittable = models.ConvertAll(model =>
            ForFolds(model.Fit.Model, model.Source, model.Fit.Options, model.Study)
        );
        var validating = context.Part(FittingShare, 1, "Validating");
        calculator = calculator with
        {
            Validations = CrossValidation.Reports(calculator, refittable, mapping.Given?.Validation, validating),
        };
        var studies = models.ToDictionary(model => model.Source.Name, model => model.Study);
        calculator = calculator with
        {
            Verdict = VerdictRules.OfRecalibration(calculator, mapping.Calculator, studies),
        };
        context.Report(1, "Done");
        return FitResult.Of(calculator, models.ToDictionary(model => model.Source.Name, model => model.Report));
    }

    /// <summary>How to estimate the baseline of <paramref name="model"/> again on a part of its study.</summary>
    public static Refittable ForFolds(Model model, Model source, ModelOptions? options, Study study)
    {
        Model Refit(Study part, FitContext context) => Fit(source, options, part.Cohort, [], context).Model;

        return new(model, study, part => part.Cohort, Refit);
    }

    /// <summary>The cohort's number for one of a model's causes.</summary>
    public static int CauseNumber(Cohort cohort, Outcome outcome, int cause)
    {
        var number = cohort.CauseNumber(outcome.Causes[cause].Name);
        var hasSameCauses = cohort.Outcome.Causes.Length == outcome.Causes.Length && number > 0;
        if (!hasSameCauses)
        {
            var names = Prose.List(outcome.Causes.Select(needed => Prose.Quote(needed.Name)));
            throw new RefusalException($"It needs an outcome with the causes {names}. Use these names in the recipe.");
        }

        return number;
    }

    /// <summary>The models that can be recalibrated. Each of the others gets a notice.</summary>
    private static List<RecalibratedModel> RecalibrateEach(ColumnMapping mapping, LocalCohort local, FitContext context)
    {
        var models = new List<RecalibratedModel>();
        foreach (var (index, (source, study)) in local.Models.Index())
        {
            context.Report(FittingShare * index / local.Models.Count, $"Recalibrating {source.Name}");
            var options = mapping.Stored?.Models.FirstOrDefault(stored => stored.Name == source.Name);
            var notices = new List<Notice>();
            var clock = Stopwatch.StartNew();
            try
            {
                var fit = Fit(source, options, study.Cohort, notices, context);
                var coefficients = fit.Model.CoefficientTable().ToDictionary();
                var report = new ModelReport(fit.Model.Method, coefficients, clock.Elapsed.TotalSeconds);
                models.Add(new(source, study, fit, report));
                notices.AddRange(Limitations(source, fit.Model, study.Cohort));
                local.Notices.AddRange(notices.Select(notice => notice with { Model = source.Name }));
            }
            catch (RefusalException refusal)
            {
                var message = $"{Prose.Quote(source.Name)} is left out. {refusal.Message}";
                local.Notices.Add(new(Notice.NotRecalibrated, message, source.Name));
            }
        }

        return models;
    }

    private static Recalibrated Fit(
        Model source,
        ModelOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    )
    {
        foreach (var method in MethodList.All)
        {
            var fit = method.Recalibrate(source, options, cohort, notices, context);
            if (fit is not null)
            {
                return fit;
            }
        }

        throw new RefusalException("Its method cannot be recalibrated. Fit it again on this cohort.");
    }

    private static IEnumerable<Notice> Limitations(Model source, Model model, Cohort cohort)
    {
        var endsEarlier = !Times.AtMost(source.Range.To, model.Range.To);
        if (endsEarlier)
        {
            yield return new(
                Notice.OutsideFollowUp,
                $"This cohort's follow-up and events support the model only {model.DescribeRange()}; "
                    + $"before, it answered {source.DescribeRange()}."
            );
        }

        var events = cohort.Events().Count(hadEvent => hadEvent);
        if (events < SampleSize.EventsForBaseline)
        {
            yield return new(
                Notice.FewEvents,
                $"The new baseline is estimated from only {Prose.Count(events, "event")}, so it is imprecise. "
                    + $"Use a cohort with {SampleSize.EventsForBaseline} or more."
            );
        }

        if (!model.HasCovariance)
        {
            yield return new(
                Notice.NoIntervals,
                "The source prints no covariance of its effects. An interval for the baseline alone would "
                    + "understate the uncertainty of a prediction, so predictions have none. "
                    + "The about page gives the baseline's own interval."
            );
        }
    }
}
