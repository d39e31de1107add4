using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Description;

/// <summary>Describes a cohort by its observed curves, Cox ratios and their tests.</summary>
internal static class Describer
{
    /// <summary>The part of the progress bar that the observed curves take.</summary>
    private const double CurvesShare = 0.3;

    /// <summary>
    /// What a description reads of a recipe. Without tuning, each number keeps the recipe's own coding.
    /// </summary>
    public static Recipe PartOf(Recipe recipe) =>
        recipe with
        {
            Models = [],
            Effect = null,
            Validation = null,
            Tuning = null,
        };

    public static CohortDescription Describe(Table table, Recipe recipe, FitContext context)
    {
        context.Report(0, "Checking the cohort");
        var study = Study.Read(table, PartOf(recipe));
        var cohort = study.Cohort;
        Design.RequireWithin(cohort, recipe.CovariateNames(), context.Limits);
        EventChecks.RequireEnough(cohort.Events(), parameters: 0, "events", []);
        List<Notice> notices = [.. study.Notices, .. LaterValues(cohort)];

        var curves = new ObservedCurves(cohort);
        var covariates = new Dictionary<string, CovariateDescription>();
        foreach (var variable in cohort.Variables.Where(variable => !variable.Covariate.Onset))
        {
            context.Report(CurvesShare * covariates.Count / cohort.Variables.Count, "Observed curves");
            covariates[variable.Covariate.Name] = Describe(cohort, variable, curves);
        }

        var regression = new CoxDescription(cohort, notices, context.Part(CurvesShare, 1, "Cox regression"));
        var (ratios, tests) = regression.Fit([.. covariates.Keys]);
        foreach (var (name, test) in tests)
        {
            covariates[name] = covariates[name] with { Proportionality = test };
        }

        context.Report(1, "Done");
        return new()
        {
            Cohort = study.Summary(),
            Outcome = cohort.Outcome,
            Origin = (recipe.About ?? new()).Origin,
            Times = curves.RoundTimes,
            Overall = curves.Survival([.. Enumerable.Range(0, cohort.Count)]),
            Causes = curves.Incidence(),
            Covariates = covariates,
            Cox = ratios,
            Notices = [.. notices],
        };
    }

    /// <summary>The patients whose value of a covariate was recorded, with that covariate alone.</summary>
    public static Cohort Recorded(Cohort cohort, Variable variable)
    {
        if (variable.Gaps is not { } gaps)
        {
            return cohort;
        }

        int[] recorded = [.. Enumerable.Range(0, cohort.Count).Where(i => !gaps[i])];
        return Cohort.Create(cohort.Time, cohort.Cause, cohort.Outcome, [variable], recorded, cohort.Entry);
    }

    private static CovariateDescription Describe(Cohort cohort, Variable variable, ObservedCurves curves)
    {
        var covariate = variable.Covariate;
        var description = new CovariateDescription(covariate.Title) { Contrasts = Contrasts.Of(variable) };
        if (covariate.Groups() is not { } groups)
        {
            return description;
        }

        var known = Enumerable.Range(0, cohort.Count).Where(i => variable.Gaps?[i] != true);
        var levels = known.GroupBy(i => covariate.GroupOf(variable.Values[i])).OrderBy(level => level.Key);
        var recorded = Recorded(cohort, variable);
        return description with
        {
            Levels = levels.ToDictionary(level => groups[level.Key], level => curves.Survival([.. level])),
            LogRank = LogRank.Test(new(recorded), Array.ConvertAll(recorded[covariate.Name].Values, covariate.GroupOf)),
        };
    }

    private static IEnumerable<Notice> LaterValues(Cohort cohort)
    {
        foreach (var covariate in cohort.Covariates.Where(covariate => covariate.Onset || covariate.Updated))
        {
            var treatment = covariate.Onset
                ? "is left out, because grouping patients by what happened later would bias their curves"
                : "is described by its value at the start of follow-up";
            var message = $"{Prose.Quote(covariate.Name)} changes during follow-up. It {treatment}.";
            yield return new(Notice.NotDescribed, message);
        }
    }
}
