using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Predicts each patient from a fit that left that patient's fold out, and measures all those predictions together.
/// A hold-out is the same with one fold, which need not hold everybody.
/// </summary>
internal static class CrossValidation
{
    /// <summary>The fold of a patient who is in every fit, and is never predicted.</summary>
    public const int NeverLeftOut = -1;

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
        Calculator calculator,
        IReadOnlyList<Refittable> models,
        ValidationOptions? options,
        FitContext context
    )
    {
        var headline = new HeadlineChoice(calculator);

        // Without tuning no time is added, since programs read the results of released recipes by position.
        bool GetsHeadlineTime(Model model) => model.Name == headline.Model.Name && model.Tuning is not null;
        ModelValidation Validation(Model model, Cohort cohort, List<Notice> notices) =>
            new(model, cohort, notices) { HeadlineTime = GetsHeadlineTime(model) ? headline.Time : null };

        var apparent = Report(
            ValidationKind.Apparent,
            models,
            calculator.Cohort!,
            context.Part(0, options is null ? 1 : ApparentShare, "apparent"),
            (fitted, notices, part) =>
                Validation(fitted.Model, fitted.CohortOf(fitted.Study), notices).Measure(options?.Times, part)
        );
        if (options is null)
        {
            return [apparent];
        }

        var crossed = Report(
            ValidationKind.Internal,
            models,
            calculator.Cohort!,
            context.Part(ApparentShare, 1, "cross-validation"),
            (fitted, notices, part) =>
                HeldOut(fitted, options, cohort => Validation(fitted.Model, cohort, notices), notices, part)
        );
        return [apparent, Described(crossed, models[0].Study, options)];
    }

    /// <summary>For each fold, the model fitted without it, under a coding and an imputation of its own.</summary>
    public static CodedModel[] FitFolds(Refittable fitted, int[] fold, FitContext context)
    {
        // One fold at a time, since each holds a copy of most of the cohort and a fit uses the cores itself.
        var fits = new CodedModel[fold.Max() + 1];
        for (var omitted = 0; omitted < fits.Length; omitted++)
        {
            context.Report((double)omitted / fits.Length, "");
            fits[omitted] = FitWithout(fitted, fold, omitted, context);
        }

        return fits;
    }

    /// <summary>
    /// Each patient's fold, by their row. Patients are sorted by cause and time, and each run of as many as there are
    /// folds is assigned to the folds at random, so that the folds are alike in their events. The order of the file's
    /// rows does not matter.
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
        Func<Cohort, ModelValidation> validationOn,
        List<Notice> notices,
        FitContext context
    )
    {
        var fold = options.HoldOut is null
            ? Folds(fitted.Study.Cohort, options.Folds, options.Seed)
            : HoldOut.Folds(fitted.Study, options.HoldOut);
        var cohort = LeftOut(fitted.CohortOf(fitted.Study), fold);
        try
        {
            if (cohort.Count == 0)
            {
                throw new RefusalException("No patient who is held out has this model's outcome.");
            }

            var fits = FitFolds(fitted, fold, context.Part(0, RefittingShare, "refitting"));
            var heldOut = Array.ConvertAll(cohort.Row, row => fits[fold[row]]);
            return validationOn(cohort).Measure(options.Times, context.Part(RefittingShare, 1, "held out"), heldOut);
        }
        catch (RefusalException refusal)
        {
            var failure = options.HoldOut is null
                ? "with a fold left out, so it is not cross-validated"
                : "without the patients who are held out, so it is not validated";
            var message = $"The model could not be fitted {failure}. {refusal.Message}";
            notices.Add(new(Notice.NotValidated, message, fitted.Model.Name));
            return [];
        }
    }

    private static Cohort LeftOut(Cohort cohort, int[] fold)
    {
        int[] positions = [.. Enumerable.Range(0, cohort.Count).Where(i => fold[cohort.Row[i]] != NeverLeftOut)];
        return positions.Length == cohort.Count ? cohort : cohort.Select(positions);
    }

    /// <summary>The report with its design, and with the number of patients whose values were imputed.</summary>
    private static ValidationReport Described(ValidationReport report, Study study, ValidationOptions options)
    {
        if (options.HoldOut is null)
        {
            Notice[] notices = [.. report.Notices, .. Imputation(study.Cohort)];
            return report with { Folds = options.Folds, Seed = options.Seed, Notices = notices };
        }

        var cohort = LeftOut(study.Cohort, HoldOut.Folds(study, options.HoldOut));
        return report with
        {
            HeldOut = true,
            Cohort = HoldOut.Summary(cohort),
            Notices = [.. report.Notices, .. Imputation(cohort)],
        };
    }

    private static Notice[] Imputation(Cohort cohort)
    {
        bool HasGap(int position) => cohort.Variables.Any(variable => variable.Gaps?[position] == true);
        var incomplete = Enumerable.Range(0, cohort.Count).Count(HasGap);
        var message =
            $"{incomplete:N0} of the {Prose.Count(cohort.Count, "patient")} validated lack a value. "
            + "Each was predicted as a request with unknown values would be, by a fit that did not include them.";
        return incomplete > 0 ? [new(Notice.Imputed, message)] : [];
    }

    private static CodedModel FitWithout(Refittable fitted, int[] fold, int omitted, FitContext context)
    {
        var training = fitted.Study.Restrict(row => fold[row] != omitted);
        var model = fitted.Refit(training, context with { Progress = null });
        return new(model, training.Cohort.Covariates);
    }
}
