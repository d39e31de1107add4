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
            strata = [.. strata.SelectMany(stratum => stratum.SplitBy(covariate, variable.Values))];
            FitLimits.Require(
                strata.Length,
                limits.MaxStrata,
                $"strata once {Prose.Quote(covariate.Name)} is counted",
                nameof(limits.MaxStrata)
            );
        }

        return strata;
    }

    private IEnumerable<Stratum> SplitBy(Covariate covariate, double[] values)
    {
        var groups = covariate.Groups();
        var parts = Positions.GroupBy(i => groups is null ? values[i] : covariate.GroupOf(values[i]));
        foreach (var part in parts.OrderBy(part => part.Key))
        {
            var group = (int)part.Key;
            var condition = $"{covariate.Name}={groups?[group] ?? Prose.Number(part.Key)}";
            var name = Name.Length == 0 ? condition : $"{Name},{condition}";
            yield return new(name, [.. Groups, group], [.. part]);
        }
    }

    /// <summary>A number without cuts and with many values is cut into thirds, as nearly as its ties allow.</summary>
    private static Covariate Banded(Variable variable)
    {
        if (variable.Covariate.Groups() is not null || !variable.Values.Distinct().Skip(MostValuesKeptApart).Any())
        {
            return variable.Covariate;
        }

        // A cut at the lowest value would leave the first band empty.
        var secondLowest = variable.Values.Distinct().Order().ElementAt(1);
        var tertiles = Quantiles.Of(variable.Values, 1 / 3.0, 2 / 3.0);
        var cuts = tertiles.Select(cut => Math.Max(cut, secondLowest)).Distinct();
        return variable.Covariate with { Cuts = [.. cuts] };
    }
}
