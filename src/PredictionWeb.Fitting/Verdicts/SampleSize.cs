using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Verdicts;

/// <summary>Whether the cohort is large enough for the model (Riley et al., Stat Med 2019;38:1276).</summary>
internal static class SampleSize
{
    public const int EventsForBaseline = 100;

    private const double FewestParameters = 0.5;

    /// <summary>The expected shrinkage that a cohort of the required size gives.</summary>
    private const double WantedShrinkage = 0.9;

    /// <summary>Risks are kept this far from 0 and 1, so that their cumulative hazards have finite logs.</summary>
    private const double SmallestRisk = 1e-9;

    /// <summary>p / ((S - 1) ln(1 - R² / S)), with R² the Cox-Snell value after shrinkage.</summary>
    public static double Required(double parameters, double rSquared) =>
        Math.Ceiling(parameters / ((WantedShrinkage - 1) * Math.Log(1 - rSquared / WantedShrinkage)));

    public static void CheckFit(HeadlineChoice headline, Cohort cohort, Checks checks, FitContext context)
    {
        var parameters = Parameters(headline.Model, cohort);
        if (parameters == 0 || LikelihoodRatio(headline, cohort, context) is not { } chiSquared)
        {
            return;
        }

        var kind = headline.Model.Tuning is null ? "parameter" : "effective parameter";
        var size = $"{Prose.Count(cohort.Count, "patient")} for {Prose.Count(Math.Round(parameters, 1), kind)}";
        var shrinkage = 1 - parameters / chiSquared;
        if (shrinkage <= 0)
        {
            var reason = $"The cohort has {size}, and the covariates explain no more than chance would.";
            checks.Add(VerdictLevel.Caution, Finding.SampleSize, EvidenceKind.Cohort, reason, checks.Simplification);
            return;
        }

        var required = Required(parameters, shrinkage * (1 - Math.Exp(-chiSquared / cohort.Count)));
        if (cohort.Count < required)
        {
            var message =
                $"The cohort is too small: it has {size}, and about {required:N0} are needed (Riley's criterion). "
                + "Results for single patients are uncertain. Use more patients or fewer covariates.";
            checks.Add(VerdictLevel.Caution, Finding.SampleSize, EvidenceKind.Cohort, message, checks.Simplification);
            return;
        }

        // Tuning leaves almost no parameter when it finds no effect, and that does not show that the cohort is large.
        if (parameters >= FewestParameters)
        {
            checks.Passed.Add($"The cohort is large enough by Riley's criterion: it has {size}.");
        }
    }

    /// <summary>A recalibration estimates only the baseline, for which the number of events counts.</summary>
    public static void CheckBaseline(Cohort cohort, Checks checks)
    {
        var events = cohort.Events().AsSpan().Count(true);
        if (events < EventsForBaseline)
        {
            var message =
                $"The cohort is too small: it has {Prose.Count(events, "event")}, "
                + $"and a new baseline needs about {EventsForBaseline}.";
            checks.Add(VerdictLevel.Caution, Finding.SampleSize, EvidenceKind.Cohort, message);
        }
    }

    /// <summary>
    /// The covariates' effective parameters under tuning; otherwise all, those that selection dropped included.
    /// </summary>
    private static double Parameters(Model model, Cohort cohort)
    {
        if (model.Tuning is { } parts)
        {
            return parts.Sum(part => part.EffectiveTerms);
        }

        // A coefficient is called TERM, with "CAUSE/" before it or ":POWER" after it.
        var terms = model.Covariates.SelectMany(name => cohort[name].Covariate.Terms()).ToList();
        bool IsEffect(string name) => terms.Exists(term => $"/{name}:".Contains($"/{term}:", StringComparison.Ordinal));
        return model.CoefficientTable().Select(row => row.Key).Concat(model.DroppedTerms).Count(IsEffect);
    }

    /// <summary>
    /// The methods have no likelihood in common, so this is the χ² of a Cox regression on the model's own predictions.
    /// For a model by cause it is summed over the causes. Null if that regression has no finite fit.
    /// </summary>
    private static double? LikelihoodRatio(HeadlineChoice headline, Cohort cohort, FitContext context)
    {
        var model = headline.Model;
        var all = Target.Of(model);
        var byCause = Array.FindAll(all, target => target.Id.Kind is CurveKind.Cif or CurveKind.DynamicCif);
        var targets = byCause.Length > 0 ? byCause : Array.FindAll(all, target => target.Id == headline.Curve);
        var whole = new CodedModel(model, cohort.Covariates);
        var (answered, values) = CohortPredictions.Of(
            cohort,
            _ => whole,
            targets,
            [headline.Time],
            context with
            {
                Progress = null,
            }
        );
        var predictions = Array.ConvertAll(values, byTime => byTime[0]);
        var patients = new JudgedPatients(answered, model.PeriodAt(headline.Time), predictions[0]);
        var judged = answered.Select(patients.Positions);
        double[][] scores =
        [
            .. targets.Zip(predictions, (target, predicted) => Score(target, patients.Pick(predicted))),
        ];

        double ChiSquared(Target target)
        {
            int? cause = target.Id.Cause is { } name ? judged.CauseNumber(name) : null;
            var cox = new Cox(new(judged, cause), scores);
            return Math.Max(cox.LikelihoodRatio(cox.Fit(context.Cancellation)), 0);
        }

        try
        {
            return targets.Sum(ChiSquared);
        }
        catch (NoMaximumException)
        {
            return null;
        }
    }

    /// <summary>
    /// For a risk, the log cumulative hazard. In a proportional hazards model that is the linear predictor.
    /// </summary>
    private static double[] Score(Target target, double[] predicted)
    {
        static double LogHazard(double risk) =>
            Math.Log(-Math.Log(1 - Math.Clamp(risk, SmallestRisk, 1 - SmallestRisk)));
        var score = target.Quantity == Quantity.Risk ? Array.ConvertAll(predicted, LogHazard) : predicted;
        return StandardColumn.InPlace(score).Values;
    }
}
