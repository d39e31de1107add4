using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Predicts each patient from a fit that left that patient's fold out, and measures all those predictions together.
/// </summary>
internal static class CrossValidation
{
    // Shares of the progress bar.
    private const double ApparentShare = 0.3;
    private const double RefittingShare = 0.6;

    /// <summary>
    /// Each fold repeats all that was learnt from the data: knots, selection, df and smoothing. Only the grids of
    /// horizons, landmarks and bins stay those of the whole fit, so that every fold answers the same questions.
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
            context.Part(0, options is null ? 1 : ApparentShare, "apparent"),
            (fitted, notices, part) =>
                new ModelValidation(fitted.Model, fitted.CohortOf(fitted.Study), notices).Measure(options?.Times, part)
        );
        if (options is null)
        {
            return [apparent];
        }

        var crossed = Report(
            ValidationKind.Internal,
            models,
            summary,
            context.Part(ApparentShare, 1, "cross-validation"),
            (fitted, notices, part) => HeldOut(fitted, options, notices, part)
        );
        return [apparent, crossed with { Folds = options.Folds, Seed = options.Seed }];
    }

    /// <summary>
    /// Each row's fold. Patients are sorted by cause and time, and each run of as many as there are folds is assigned
    /// to the folds at random, so that the folds are alike in their events. The order of the file's rows does not
    /// matter.
    /// </summary>
    public static int[] Folds(Cohort cohort, int folds, int seed)
    {
        var random = new SeededRandom(seed);
        var shuffled = Enumerable.Range(0, folds).ToArray();
        var fold = new int[cohort.Row.Max() + 1];
        var byCause = Enumerable.Range(0, cohort.Count).OrderBy(i => cohort.Cause[i]);
        foreach (var (index, position) in byCause.Index())
        {
            var next = index % folds;
            var drawn = random.Next(next, folds);
            (shuffled[next], shuffled[drawn]) = (shuffled[drawn], shuffled[next]);
            fold[cohort.Row[position]] = shuffled[next];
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
        var results = new Dictionary<string, Dictionary<string, Accuracy>>();
        foreach (var (index, fitted) in models.Index())
        {
            var part = context.Part((double)index / models.Count, (index + 1.0) / models.Count, fitted.Model.Name);
            var curves = measure(fitted, notices, part);
            if (curves.Count > 0)
            {
                results.Add(fitted.Model.Name, curves);
            }
        }

        return new()
        {
            Kind = kind,
            Cohort = summary,
            Models = results,
            Notices = [.. notices.Distinct()],
        };
    }

    private static Dictionary<string, Accuracy> HeldOut(
        Refittable fitted,
        ValidationOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        var cohort = fitted.CohortOf(fitted.Study);
        var fold = Folds(fitted.Study.Cohort, options.Folds, options.Seed);
        try
        {
            // One fold at a time, since each holds a copy of most of the cohort and a fit uses the cores itself.
            var fits = new CodedModel[options.Folds];
            for (var omitted = 0; omitted < fits.Length; omitted++)
            {
                context.Report(RefittingShare * omitted / options.Folds, "refitting");
                fits[omitted] = FitWithout(fitted, fold, omitted, context);
            }

            var heldOut = Array.ConvertAll(cohort.Row, row => fits[fold[row]]);
            var validation = new ModelValidation(fitted.Model, cohort, notices);
            return validation.Measure(options.Times, context.Part(RefittingShare, 1, "held out"), heldOut);
        }
        catch (RefusalException refusal)
        {
            var message =
                $"The model could not be fitted with a fold left out, so it is not cross-validated. {refusal.Message}";
            notices.Add(new(Notice.NotValidated, message, fitted.Model.Name));
            return [];
        }
    }

    private static CodedModel FitWithout(Refittable fitted, int[] fold, int omitted, FitContext context)
    {
        var training = fitted.Study.Restrict(row => fold[row] != omitted);
        var model = fitted.Refit(training, context with { Progress = null });
        return new(model, training.Cohort.Covariates);
    }
}
