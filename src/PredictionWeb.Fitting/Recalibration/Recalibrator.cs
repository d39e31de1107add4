using System.Diagnostics;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Recalibration;

/// <summary>
/// Makes a calculator's next version, with its covariate effects and with baselines estimated on a local cohort. A model that the cohort
/// cannot recalibrate is left out, so that no version mixes the baselines of two populations.
/// </summary>
internal static class Recalibrator
{
    private const int EventsWanted = 100;

    private const string WithoutIntervals =
        "The covariates' effects come from a paper that prints no covariance, so these results have no intervals. "
        + "The baseline was estimated on a local cohort, and is uncertain too.";

    public static FitResult Recalibrate(Table table, ColumnMapping mapping, string? label, FitContext context)
    {
        context.Report(0, "Checking the cohort");
        var local = new LocalCohort(table, mapping, Notice.NotRecalibrated);
        var (fits, reports) = (new List<(Recalibrated Fit, Refittable Again)>(), new Dictionary<string, ModelReport>());
        foreach (var (index, (model, study)) in local.Models.Index())
        {
            context.Report(0.3 * index / local.Models.Count, $"Recalibrating {model.Name}");
            var (options, notices, clock) = (
                mapping.Stored?.Models.FirstOrDefault(own => own.Name == model.Name),
                new List<Notice>(),
                Stopwatch.StartNew()
            );
            try
            {
                var fit = Fit(model, options, study.Cohort, notices, context);
                fits.Add(
                    (
                        fit,
                        new(
                            fit.Model,
                            study,
                            part => part.Cohort,
                            (part, inner) => Fit(model, fit.Options, part.Cohort, [], inner).Model
                        )
                    )
                );
                reports[model.Name] = new(
                    fit.Model.Method,
                    fit.Model.CoefficientTable().ToDictionary(),
                    clock.Elapsed.TotalSeconds
                );
                local.Notices.AddRange(
                    notices
                        .Concat(Weaknesses(model, fit.Model, study.Cohort))
                        .Select(notice => notice with { Model = model.Name })
                );
            }
            catch (RefusalException refusal)
            {
                local.Notices.Add(
                    new(Notice.NotRecalibrated, $"{Prose.Quote(model.Name)} is left out. {refusal.Message}", model.Name)
                );
            }
        }

        if (fits.Count == 0)
        {
            throw new RefusalException(
                "No model can be recalibrated on this cohort. "
                    + string.Join(
                        " ",
                        local
                            .Notices.Where(notice => notice.Code == Notice.NotRecalibrated)
                            .Select(notice => notice.Message)
                    ),
                "recipe"
            );
        }

        var calculator = NextVersion(mapping, local, fits, string.IsNullOrWhiteSpace(label) ? null : label.Trim());
        var validations = CrossValidation.Reports(
            [.. fits.Select(fit => fit.Again)],
            calculator.Cohort!,
            mapping.Given?.Validation,
            context.Part(0.3, 1, "Validating")
        );
        context.Report(1, "Done");
        return new(
            calculator with
            {
                Validations = validations,
            },
            new(calculator.Cohort!, reports, calculator.Notices) { Validations = validations }
        );
    }

    /// <summary>The cohort's number for one of a model's causes.</summary>
    public static int CauseNumber(Cohort cohort, Outcome outcome, int cause) =>
        cohort.Outcome.Causes.Length == outcome.Causes.Length
        && cohort.CauseNumber(outcome.Causes[cause].Name) is > 0 and var number
            ? number
            : throw new RefusalException(
                $"It needs an outcome with the causes {Prose.List(outcome.Causes.Select(own => Prose.Quote(own.Name)))}. Name them so in the recipe."
            );

    private static Recalibrated Fit(
        Model source,
        ModelOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    ) =>
        MethodList
            .All.Select(method => method.Recalibrate(source, options, cohort, notices, context))
            .FirstOrDefault(fit => fit is not null)
        ?? throw new RefusalException("Its method cannot be recalibrated. Fit it again on this cohort.");

    private static IEnumerable<Notice> Weaknesses(Model source, Model model, Cohort cohort)
    {
        if (!Times.AtMost(source.Range.To, model.Range.To))
        {
            yield return new(
                Notice.OutsideFollowUp,
                $"This cohort's follow-up and events carry the model only {model.DescribeRange()}; before, it answered {source.DescribeRange()}."
            );
        }

        if (cohort.Events().Count(seen => seen) is < EventsWanted and var events)
        {
            yield return new(
                Notice.FewEvents,
                $"The new baseline rests on only {Prose.Count(events, "event")}, so it is rough. Aim for {EventsWanted} or more."
            );
        }

        if (!model.HasCovariance)
        {
            yield return new(
                Notice.NoIntervals,
                "The source prints no covariance of its effects. An interval for the baseline alone would look surer than a prediction is, "
                    + "so predictions have none. The about page gives the baseline's own interval."
            );
        }
    }

    private static Calculator NextVersion(
        ColumnMapping mapping,
        LocalCohort local,
        List<(Recalibrated Fit, Refittable Again)> fits,
        string? label
    )
    {
        var (source, main) = (mapping.Calculator, fits[0].Again.Study);
        var origin = source.RecalibratedFrom
            ?? new(source.Name, source.Version, []) { Label = source.About.Cohort, Cohort = source.Cohort };
        var patients = label ?? Prose.Count(main.Cohort.Count, "local patient");
        string? Kept(string? model) => fits.Exists(own => own.Fit.Model.Name == model) ? model : null;
        bool IsKept(string covariate) => local.Covariates.Any(own => own.Name == covariate);
        var predictsTheSame = source
            .Models.SelectMany(model => model.CurveNames())
            .SequenceEqual(fits.SelectMany(own => own.Fit.Model.CurveNames()));
        return source with
        {
            Version = source.Version + 1,
            About = source.About with
            {
                Description = predictsTheSame
                    ? source.About.Description
                    : "The original calculator's effects, with the baseline risk of local patients.",
                Cohort = origin.Label is null
                    ? $"Recalibrated on {patients}"
                    : $"{origin.Label}; recalibrated on {patients}",
                Caution = fits.TrueForAll(own => own.Fit.Model.HasCovariance) ? source.About.Caution : WithoutIntervals,
            },
            Covariates = [.. source.Covariates.Where(covariate => IsKept(covariate.Name))],
            Models = [.. fits.Select(own => own.Fit.Model with { AtMost = Kept(own.Fit.Model.AtMost) })],
            Example = source
                .Example.Where(pair => local.Covariates.Any(own => Prose.SameName(own.Name, pair.Key)))
                .ToDictionary(),
            Cohort = LocalCohort.Summarise([.. fits.Select(own => (own.Fit.Model, own.Again.Study))]),
            Notices = [.. local.Notices.Distinct()],
            RecalibratedFrom = origin with
            {
                Baselines = fits.ToDictionary(
                    own => own.Fit.Model.Name,
                    own => Baseline(own.Fit.EffectsTakenAsKnown, own.Again.Study.Cohort)
                ),
            },
            Recipe = (
                main.Recipe with
                {
                    Title = source.Title,
                    Covariates = local.Covariates,
                    Validation = mapping.Given?.Validation,
                    Models =
                    [
                        .. fits.Select(own =>
                            own.Fit.Options with
                            {
                                Outcome = own.Again.Study == main ? null : own.Again.Study.Recipe.Outcome,
                                AtMost = Kept(own.Fit.Model.AtMost),
                            }
                        ),
                    ],
                }
            ).ToJson(),
        };
    }

    /// <summary>The curves of the patient with the cohort's mean design columns, where an error in the effects matters least.</summary>
    private static Dictionary<string, Curve> Baseline(Model model, Cohort cohort)
    {
        var average = Patient.Average([
            .. cohort.Variables.Select(variable =>
                variable.Covariate with
                {
                    Average = new(
                        Math.Floor(Quantiles.Of(variable.Values, 0.5)[0]),
                        [.. variable.Columns.Select(column => column.Mean)]
                    ),
                }
            ),
        ]);
        var targets = Target.Of(model);
        var shown = targets.Where(target => target.Quantity == targets[0].Quantity).Select(target => target.Curve);
        return model
            .Predict(average, Times.RoundGrid(model.Range.From, model.Range.To, 20), [])
            .Where(curve => shown.Contains(curve.Key))
            .ToDictionary();
    }
}
