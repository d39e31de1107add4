using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Under automatic tuning, stratifies the weights by the covariates on which censoring clearly depends.
/// </summary>
internal static class CensoringStrataChoice
{
    private const int FewestPatients = 50;
    private const int MostStrata = 12;

    /// <summary>
    /// Adds one covariate at a time, testing the others again within the strata. Those with levels come first, because
    /// a number can only be cut into thirds. Every stratum must be followed to <paramref name="needed"/>.
    /// </summary>
    public static string[] Choose(Cohort cohort, Design design, double lastHorizon, double needed, FitLimits limits)
    {
        var unlimited = limits with { MaxStrata = int.MaxValue };
        var mostStrata = Math.Min(MostStrata, limits.MaxStrata);

        bool IsUsable(string[] names)
        {
            var strata = Stratum.Split(cohort, names, unlimited);
            var areLarge =
                strata.Length <= mostStrata && strata.All(stratum => stratum.Positions.Length >= FewestPatients);
            return areLarge && new CensoringWeights(cohort, strata).AreStableUntil(needed);
        }

        string[] chosen = [];
        while (true)
        {
            var dependent = CensoringCheck.Dependent(
                cohort,
                design,
                chosen,
                Stratum.Split(cohort, chosen, limits),
                lastHorizon
            );
            var levelsFirst = dependent.OrderBy(covariate => covariate.Groups() is null);
            var candidates = levelsFirst.Select(string[] (covariate) => [.. chosen, covariate.Name]);
            if (candidates.FirstOrDefault(IsUsable) is not { } extended)
            {
                return chosen;
            }

            chosen = extended;
        }
    }
}
