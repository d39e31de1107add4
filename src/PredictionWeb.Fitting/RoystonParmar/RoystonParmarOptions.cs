using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

public sealed record RoystonParmarOptions : ModelOptions
{
    /// <summary>Left out, chosen by AIC.</summary>
    public int? Df { get; init; }

    public SurvivalScale Scale { get; init; }

    public TimeVaryingOptions[] TimeVarying { get; init; } = [];

    public bool ByCause { get; init; }

    public static RoystonParmarOptions Default(Recipe recipe) =>
        new()
        {
            Name = "survival",
            Covariates = recipe.CovariateNames(),
            ByCause = recipe.Outcome.Causes.Length > 1,
        };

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

    public override ModelOptions ForFold(ModelOptions wholeFit) => this;

    public override ModelOptions Renaming(Func<string, string?> rename)
    {
        var varying =
            from effect in TimeVarying
            let name = rename(effect.Covariate)
            where name is not null
            select effect with
            {
                Covariate = name,
            };
        return this with { Covariates = Renamed(Covariates, rename), TimeVarying = [.. varying] };
    }

    /// <summary>Survival is split by cause once there are several.</summary>
    public override ModelOptions Following(CauseChange change)
    {
        var hadSeveral = change.Before.Length > 1;
        var hasSeveral = change.After.Length > 1;
        return hadSeveral == hasSeveral ? this : this with { ByCause = hasSeveral };
    }
}

public sealed record TimeVaryingOptions(string Covariate, int Df = 1);
