using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

public sealed record RoystonParmarOptions : ModelOptions
{
    private const int MostDf = RecipeCheck.MostSplineDf;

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
        scope.Require(Df is null or (>= 1 and <= MostDf), "df", $"must be 1 to {MostDf}");
        var varying = TimeVarying.Select((effect, index) => CheckedEffect(effect, index, scope)).ToArray();
        scope.RequireDistinct(varying.Select(effect => effect.Covariate), "timeVarying");
        return this with { TimeVarying = varying };
    }

    public override ModelFit Fit(Cohort cohort, FitContext context) => RoystonParmarFitter.Fit(cohort, this, context);

    public override ModelOptions ForFold(ModelOptions wholeFit) => this;

    public override ModelOptions Renaming(Func<string, string?> rename)
    {
        var varying = new List<TimeVaryingOptions>();
        foreach (var effect in TimeVarying)
        {
            if (rename(effect.Covariate) is { } name)
            {
                varying.Add(effect with { Covariate = name });
            }
        }

        return this with
        {
            Covariates = Renamed(Covariates, rename),
            TimeVarying = [.. varying],
        };
    }

    public override ModelOptions Following(CauseChange change) => this with { ByCause = change.SplitsByCause(ByCause) };

    private TimeVaryingOptions CheckedEffect(TimeVaryingOptions effect, int index, RecipeScope scope)
    {
        var key = $"timeVarying[{index}]";
        var name = scope.Covariate(effect.Covariate, $"{key}.covariate").Name;
        scope.Require(
            Covariates.Contains(name),
            $"{key}.covariate",
            $"names {Prose.Quote(name)}. Add it to this model's 'covariates' too"
        );
        scope.Require(effect.Df is >= 1 and <= MostDf, $"{key}.df", $"must be 1 to {MostDf}");
        return effect with { Covariate = name };
    }
}

public sealed record TimeVaryingOptions(string Covariate, int Df = 1);
