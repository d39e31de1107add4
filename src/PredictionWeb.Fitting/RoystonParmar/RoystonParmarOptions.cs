using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

internal sealed record RoystonParmarOptions : ModelOptions
{
    /// <summary>Left out, chosen by AIC.</summary>
    public int? Df { get; init; }

    public SurvivalScale Scale { get; init; }

    public TimeVaryingOptions[] TimeVarying { get; init; } = [];

    public bool ByCause { get; init; }

    public override ModelOptions Checked(RecipeScope scope)
    {
        const int most = RecipeCheck.MostSplineDf;
        scope.Require(Df is null or (>= 1 and <= most), "df", $"must be 1 to {most}");
        var varying = TimeVarying
            .Select(
                (effect, index) =>
                {
                    var name = scope.Covariate(effect.Covariate, $"timeVarying[{index}].covariate").Name;
                    scope.Require(
                        Covariates.Contains(name),
                        $"timeVarying[{index}].covariate",
                        $"names {Prose.Quote(name)}. Add it to this model's 'covariates' too"
                    );
                    scope.Require(effect.Df is >= 1 and <= most, $"timeVarying[{index}].df", $"must be 1 to {most}");
                    return effect with { Covariate = name };
                }
            )
            .ToArray();
        scope.RequireDistinct(varying.Select(effect => effect.Covariate), "timeVarying");
        return this with { TimeVarying = varying };
    }

    public override ModelFit Fit(Cohort cohort, FitContext context) => RoystonParmarFitter.Fit(cohort, this, context);
}

internal sealed record TimeVaryingOptions(string Covariate, int Df = 1);
