using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Validation;

/// <summary>A fitted model, the study that it came from, and how to fit it again to a part of that study.</summary>
public sealed record Refittable(
    Model Model,
    Study Study,
    Func<Study, Cohort> CohortOf,
    Func<Study, FitContext, Model> Refit
);

/// <summary>Predicts each patient from a fit that left that patient's fold out, and measures all those predictions together.</summary>
internal static class CrossValidation
{
    /// <summary>
    /// Each fold repeats all that was learnt from the data: knots, selection, df and smoothing. Only the grids of horizons,
    /// landmarks and bins stay those of the whole fit, so that every fold answers the same questions.
    /// </summary>
    public static Refittable Repeating(Study study, ModelOptions asked, ModelFit fit)
    {
        var options = asked.ForFold(fit.Completed);
        return new(
            fit.Model,
            study,
            part => part.CohortOf(asked),
            (part, context) => options.Fit(part.CohortOf(asked), context).Model
        );
    }

    /// <summary>The apparent accuracy, then the cross-validated one if <paramref name="options"/> ask for it.</summary>
    public static ValidationReport[] Reports(
        IReadOnlyList<Refittable> models,
        CohortSummary summary,
        ValidationOptions? options,
        FitContext context
    )
    {
        var apparent = Report(
            ValidationKind.Apparent,
            models,
            summary,
            context.Part(0, options is null ? 1 : 0.3, "apparent"),
            (own, notices, part) =>
                new ModelValidation(own.Model, own.CohortOf(own.Study), notices).Measure(options?.Times, part)
        );
        if (options is null)
        {
            return [apparent];
        }

        var crossed = Report(
            ValidationKind.Internal,
            models,
            summary,
            context.Part(0.3, 1, "cross-validation"),
            (own, notices, part) => HeldOut(own, options, notices, part)
        );
        return [apparent, crossed with { Folds = options.Folds, Seed = options.Seed }];
    }

    /// <summary>
    /// Each row's fold. Patients are lined up by cause and time, and each run of as many as there are folds is dealt out at random, so
    /// that the folds are alike in their events. The order of the file's rows does not matter.
    /// </summary>
    public static int[] Folds(Cohort cohort, int folds, int seed)
    {
        var (random, deal, fold) = (
            new SeededRandom(seed),
            Enumerable.Range(0, folds).ToArray(),
            new int[cohort.Row.Max() + 1]
        );
        foreach (var (index, position) in Enumerable.Range(0, cohort.Count).OrderBy(i => cohort.Cause[i]).Index())
        {
            var next = index % folds;
            var drawn = random.Next(next, folds);
            (deal[next], deal[drawn]) = (deal[drawn], deal[next]);
            fold[cohort.Row[position]] = deal[next];
        }

        return fold;
    }

    private static ValidationReport Report(
        ValidationKind kind,
        IReadOnlyList<Refittable> models,
        CohortSummary summary,
        FitContext context,
        Func<Refittable, List<Notice>, FitContext, Dictionary<string, Accuracy>> measure
    )
    {
        var notices = new List<Notice>();
        var results = models.Select(
            (own, index) =>
                (
                    own.Model.Name,
                    Curves: measure(
                        own,
                        notices,
                        context.Part((double)index / models.Count, (index + 1.0) / models.Count, own.Model.Name)
                    )
                )
        );
        return new()
        {
            Kind = kind,
            Cohort = summary,
            Models = results.Where(result => result.Curves.Count > 0).ToDictionary(),
            Notices = [.. notices.Distinct()],
        };
    }

    private static Dictionary<string, Accuracy> HeldOut(
        Refittable own,
        ValidationOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        var (cohort, fold) = (own.CohortOf(own.Study), Folds(own.Study.Cohort, options.Folds, options.Seed));
        try
        {
            // One fold at a time, since each holds a copy of most of the cohort and a fit uses the cores itself.
            var fits = Enumerable
                .Range(0, options.Folds)
                .Select(left =>
                {
                    context.Report(0.6 * left / options.Folds, "refitting");
                    var rest = own.Study.Restrict(row => fold[row] != left);
                    return new CodedModel(own.Refit(rest, context with { Progress = null }), rest.Cohort.Covariates);
                })
                .ToArray();
            var heldOut = Array.ConvertAll(cohort.Row, row => fits[fold[row]]);
            return new ModelValidation(own.Model, cohort, notices).Measure(
                options.Times,
                context.Part(0.6, 1, "held out"),
                heldOut
            );
        }
        catch (RefusalException refusal)
        {
            notices.Add(
                new(
                    Notice.NotValidated,
                    $"The model could not be fitted with a fold left out, so it is not cross-validated. {refusal.Message}",
                    own.Model.Name
                )
            );
            return [];
        }
    }
}
