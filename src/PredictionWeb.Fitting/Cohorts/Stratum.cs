using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>The patients who share the levels of some covariates, as ascending positions in the cohort.</summary>
public sealed record Stratum(string Name, int[] Groups, int[] Positions)
{
    private const int MostValuesKeptApart = 10;

    /// <summary>One stratum for each combination that occurs; the whole cohort if no covariate is named.</summary>
    public static Stratum[] Split(Cohort cohort, IEnumerable<string> covariates, FitLimits limits)
    {
        Stratum[] strata = [new("", [], [.. Enumerable.Range(0, cohort.Count)])];
        foreach (var variable in covariates.Select(name => cohort[name]))
        {
            var covariate = Banded(variable);
            var groups = covariate.Groups();
            strata =
            [
                .. from stratum in strata
                from part in stratum
                    .Positions.GroupBy(i => groups is null ? variable.Values[i] : covariate.GroupOf(variable.Values[i]))
                    .OrderBy(part => part.Key)
                let name = $"{covariate.Name}={groups?[(int)part.Key] ?? Prose.Number(part.Key)}"
                select new Stratum(
                    stratum.Name.Length == 0 ? name : $"{stratum.Name},{name}",
                    [.. stratum.Groups, (int)part.Key],
                    [.. part]
                ),
            ];
            FitLimits.Require(
                strata.Length,
                limits.MaxStrata,
                $"strata once {Prose.Quote(covariate.Name)} is counted",
                nameof(limits.MaxStrata)
            );
        }

        return strata;
    }

    /// <summary>A number without cuts and with many values is cut into thirds, as nearly as its ties allow.</summary>
    private static Covariate Banded(Variable variable)
    {
        if (variable.Covariate.Groups() is not null || !variable.Values.Distinct().Skip(MostValuesKeptApart).Any())
        {
            return variable.Covariate;
        }

        var second = variable.Values.Distinct().Order().ElementAt(1);
        return variable.Covariate with
        {
            Cuts = [.. Quantiles.Of(variable.Values, 1 / 3.0, 2 / 3.0).Select(cut => Math.Max(cut, second)).Distinct()],
        };
    }
}
