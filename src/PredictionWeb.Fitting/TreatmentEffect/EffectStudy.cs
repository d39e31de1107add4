using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// The adjusted RMTL difference of Shen et al. (doi:10.1186/s12874-024-02303-5), from a table and a recipe.
/// </summary>
internal static class EffectStudy
{
    /// <summary>The part of a recipe that the study reads. Refuses one that asks for no study.</summary>
    public static Recipe PartOf(Recipe recipe)
    {
        if (recipe.Effect is null)
        {
            throw new RefusalException(
                "The recipe has no 'effect', so there is no treatment to study. Add one, such as "
                    + "{\"treatment\": \"chemotherapy\", \"treated\": \"yes\", \"confounders\": [\"age\"]}.",
                "effect"
            );
        }

        if (recipe.Outcome.HasDelayedEntry())
        {
            var key = recipe.Outcome.Entry is null ? "outcome.time.since" : "outcome.entry";
            throw new RefusalException(
                $"A treatment study cannot allow for delayed entry, which the recipe's '{key}' asks for. "
                    + "Remove that key, and use 'exclude' to keep only patients who were followed from time 0.",
                key
            );
        }

        // The variance of the effect does not allow for imputed values or for shapes that the data chose.
        return recipe with
        {
            Models = [],
            Tuning = null,
            IncompleteRows = null,
            Validation = null,
        };
    }

    /// <summary>The recipe's title, or else one made from its treatment. A crude comparison says so.</summary>
    public static string TitleOf(Recipe recipe)
    {
        var effect = recipe.Effect!;
        var label = Array.Find(recipe.Covariates, covariate => covariate.Name == effect.Treatment)?.Label;
        var treatment = EffectWording.InSentence(label ?? effect.Treatment.Replace('_', ' '));
        if (effect.IsCrude)
        {
            return recipe.Title is null ? $"Crude comparison by {treatment}" : $"Crude comparison: {recipe.Title}";
        }

        return recipe.Title ?? $"Effect of {treatment}";
    }

    public static EffectReport Run(Table table, Recipe recipe, FitContext context)
    {
        context.Report(0, "Checking the cohort");
        var study = Study.Read(table, PartOf(recipe));
        var arms = Arms.Of(study.Cohort, recipe.Effect!);

        context.Report(0.1, "Weighting the arms");
        var weighted = Propensity.Fit(arms, recipe.Effect!.Confounders, context);
        var constant = Propensity.Fit(arms, [], context);
        var options = EffectTimes.Completed(arms, recipe.Effect, context.Limits);
        var times = options.Times!;
        var (_, adjusted, tieExcess) = Contrast.Of(arms, weighted, times);
        var unadjusted = Contrast.Of(arms, constant, times).TimeLost;
        var curves = new ByWeighting<ArmComparison>(adjusted.Compare(time => time), unadjusted.Compare(time => time));

        context.Report(0.25, "Drawing the band");
        var span = new Interval(options.Band!.From!.Value, options.Band.To!.Value);
        var band = SimultaneousBand.Of(arms, weighted, span, options.Seed, context.Cancellation);
        var steps = SimultaneousBand.Grid(arms.EventTimes(), new(0, Math.Max(times[^1], band.Times[^1])));
        ByWeighting<T> Each<T>(Func<Propensity, T> result) => new(result(weighted), result(constant));

        var about = recipe.About ?? new();
        var summaries = new ByArm<ArmSummary>(
            Describe(arms, arms.Treated, weighted, times),
            Describe(arms, arms.Control, weighted, times)
        );
        var cause = arms.Cohort.Outcome.Causes[arms.Cause - 1];
        var labels = new EffectLabels(arms.Treated.Treatment.Title, cause.Label, about.Origin);
        var confounders = weighted.Design.Variables.Select(variable => variable.Covariate);
        var report = new EffectReport
        {
            Title = TitleOf(recipe),
            Summary = EffectWording.Summary(labels, summaries, curves.Adjusted.Difference, about, !options.IsCrude),
            Assumption = EffectWording.Assumption(options, confounders),
            Caution = about.Caution,
            Effect = options,
            Labels = labels,
            Cohort = study.Summary(),
            Arms = summaries,
            Curves = curves,
            Incidence = Each(propensity => Contrast.Of(arms, propensity, steps).Incidence.Compare(_ => 1)),
            Pointwise = Each(propensity => Contrast.Of(arms, propensity, band.Times).TimeLost.Difference()),
            Band = band,
            Diagnostics = EffectDiagnostics.Of(arms, weighted, table.LineOf),
            FineGray = Ratios(arms, weighted.Design, times, context),
            Notices = [],
        };
        context.Report(1, "Done");
        return report with
        {
            Notices = [.. study.Notices, .. EffectNotices.Of(report, arms, weighted.Design, tieExcess)],
        };
    }

    private static ArmSummary Describe(Arms arms, Arm arm, Propensity propensity, double[] times) =>
        new(
            arm.Level,
            arm.Positions.Length,
            arms.EventTimes(arm).Count(),
            arms.LongestFollowUp(arm),
            Array.ConvertAll(times, time => arm.AtRisk(arms.Cohort, time)),
            EffectDiagnostics.EffectiveSize(arm, propensity)
        );

    private static FineGrayRatios Ratios(Arms arms, Design confounders, double[] times, FitContext context)
    {
        var treatment = Array.ConvertAll(arms.IsTreated, treated => treated ? 0.5 : -0.5);
        SubdistributionRatio? Fit(SubdistributionRiskSets sets, double[][] others)
        {
            try
            {
                return FineGray.Fit(sets, [treatment, .. others], context.Cancellation);
            }
            catch (NoMaximumException)
            {
                return null;
            }
        }

        FineGrayUpTo UpTo(double horizon, int index)
        {
            context.Report(0.4 + 0.6 * index / (times.Length + 1), "Fitting the Fine-Gray models");
            var sets = new SubdistributionRiskSets(arms.Cohort.Time, arms.Cohort.Cause, arms.Cause, horizon);
            return new(horizon, Fit(sets, []), Fit(sets, confounders.Columns));
        }

        var upToEachTime = times.Select(UpTo).ToArray();
        var overall = UpTo(arms.Cohort.LongestFollowUp, times.Length);
        return new(upToEachTime, overall.Unadjusted, overall.Adjusted);
    }
}
