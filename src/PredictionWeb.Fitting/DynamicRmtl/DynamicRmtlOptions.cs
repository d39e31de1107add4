using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

public sealed record DynamicRmtlOptions : ModelOptions
{
    public const int HighestDegree = 2;

    public string? Cause { get; init; }

    public double[]? Horizons { get; init; }

    /// <summary>The highest power of the horizon; left out, 2 if there are horizons enough.</summary>
    public int? Degree { get; init; }

    public RmtlLink Link { get; init; }

    /// <summary>If there are none, automatic tuning chooses them.</summary>
    public string[] CensoringStrata { get; init; } = [];

    public Selection Selection { get; init; }

    public static DynamicRmtlOptions Default(Recipe recipe) =>
        new()
        {
            Name = "timeLost",
            Covariates = recipe.CovariateNames(),
            Cause = recipe.Outcome.Causes.FirstOrDefault()?.Name,
            Link = recipe.IsTuned ? RmtlLink.Logit : RmtlLink.Log,
        };

    public override ModelOptions Checked(RecipeScope scope)
    {
        var horizons = scope.Years(Horizons, "horizons");
        scope.Require(Degree is null or (>= 0 and <= HighestDegree), "degree", "must be 0, 1 or 2");
        var hasTooFewHorizons = horizons?.Length <= Degree;
        scope.Require(
            !hasTooFewHorizons,
            "degree",
            $"of {Degree} needs at least {Degree + 1} horizons. Add horizons, or lower it"
        );
        return this with
        {
            Cause = scope.Cause(Cause, "cause"),
            Horizons = horizons,
            CensoringStrata = scope.Covariates(CensoringStrata, "censoringStrata"),
        };
    }

    public override void RequireWithin(FitLimits limits) =>
        FitLimits.Require(Horizons?.Length ?? 0, limits.MaxHorizons, "horizons", nameof(limits.MaxHorizons));

    public override ModelFit Fit(Cohort cohort, FitContext context) => DynamicRmtlFitter.Fit(cohort, this, context);

    public override ModelOptions ForFold(ModelOptions wholeFit)
    {
        var whole = (DynamicRmtlOptions)wholeFit;
        return this with { Horizons = whole.Horizons, Degree = whole.Degree };
    }

    public override ModelOptions Renaming(Func<string, string?> rename) =>
        this with
        {
            Covariates = Renamed(Covariates, rename),
            CensoringStrata = Renamed(CensoringStrata, rename),
        };

    /// <summary>If the model's cause was removed, it takes the first cause.</summary>
    public override ModelOptions Following(CauseChange change) =>
        this with
        {
            Cause = change.Follow(Cause) ?? change.After.FirstOrDefault()?.Name,
        };
}
