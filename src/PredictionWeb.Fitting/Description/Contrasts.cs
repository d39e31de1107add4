using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Description;

/// <summary>Words and step sizes in which a covariate's hazard ratios can be read.</summary>
internal static class Contrasts
{
    /// <summary>None for a spline, whose coefficients are not ratios of their own.</summary>
    public static Contrast[] Of(Variable variable)
    {
        var covariate = variable.Covariate;
        if (covariate.Groups() is { } groups)
        {
            return
            [
                .. covariate
                    .Terms()
                    .Zip(groups.Skip(1), (term, group) => new Contrast(term, $"{group} against {groups[0]}")),
            ];
        }

        if (covariate.Knots is not null)
        {
            return [];
        }

        if (covariate.Transform is { } transform)
        {
            var label = transform == Transform.Log ? "per doubling" : "per doubling of (value + 1)";
            return [new(covariate.Name, label, Math.Log(2))];
        }

        // The power of ten nearest to the standard deviation.
        var spread = variable.Columns[0].Scale;
        var step = spread > 0 ? Math.Pow(10, Math.Round(Math.Log10(spread))) : 1;
        return [new(covariate.Name, $"per {covariate.Describe(step)}", step)];
    }
}
