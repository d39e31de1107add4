using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.TwoTimeScales;

public enum Criterion
{
    Bic,
    Aic,
}

public sealed record TwoTimeScalesOptions : ModelOptions
{
    /// <summary>The covariate that holds age at diagnosis, in years.</summary>
    public string Age { get; init; } = "age";

    public AxisOptions AgeAxis { get; init; } = new();

    public AxisOptions TimeAxis { get; init; } = new();

    /// <summary>The smoothing along age and along time; left out, chosen by <see cref="Criterion"/>.</summary>
    public double[]? Log10Rho { get; init; }

    /// <summary>Left out, BIC; or under automatic tuning, the marginal likelihood.</summary>
    public Criterion? Criterion { get; init; }

    public string[] Strata { get; init; } = [];

    public int Bootstrap { get; init; }

    public int Seed { get; init; } = Numerics.SeededRandom.DefaultSeed;

    public static TwoTimeScalesOptions Default(Recipe recipe)
    {
        var options = new TwoTimeScalesOptions { Name = "incidence", Covariates = recipe.CovariateNames() };
        var age = AgeOf(recipe);
        if (age is null)
        {
            return options;
        }

        return options with
        {
            Age = age,
            Covariates = [.. options.Covariates.Where(name => name != age)],
        };
    }

    /// <summary>The covariate that seems to be age in years, if there is one.</summary>
    public static string? AgeOf(Recipe recipe)
    {
        var numbers = recipe.Covariates.Where(covariate => covariate.Type == CovariateType.Number);
        var inYears = numbers.Where(covariate => covariate.Unit is null or "years");
        return inYears.FirstOrDefault(covariate => ColumnName.Has(covariate.Name, "age âge"))?.Name;
    }

    public override ModelOptions Checked(RecipeScope scope)
    {
        var age = scope.Covariate(Age, "age");
        var strata = scope.Covariates(Strata, "strata");
        scope.Require(
            age.Type == CovariateType.Number,
            "age",
            $"names {Prose.Quote(age.Name)}, which is a category. Name a number: age in years"
        );
        scope.Require(
            !Covariates.Concat(strata).Contains(age.Name),
            "covariates",
            $"or 'strata' holds {Prose.Quote(age.Name)}, which is already an axis of the surface. Remove it there"
        );
        foreach (var name in strata)
        {
            var hasLevels = scope.Covariate(name, "strata") is { Type: CovariateType.Category } or { Cuts: not null };
            scope.Require(hasLevels, "strata", $"names the number {Prose.Quote(name)}. Give it 'cuts'");
            scope.Require(
                !Covariates.Contains(name),
                "strata",
                $"and 'covariates' both hold {Prose.Quote(name)}. Keep it in one"
            );
        }

        AgeAxis.Check(scope, "ageAxis");
        TimeAxis.Check(scope, "timeAxis");
        scope.Require(
            TimeAxis.From is null or 0,
            "timeAxis.from",
            "must be 0, because incidence accumulates from diagnosis"
        );
        scope.Require(
            Log10Rho is null or [>= -6 and <= 10, >= -6 and <= 10],
            "log10Rho",
            "must be two numbers from -6 to 10, for age and for time"
        );
        scope.Require(Bootstrap is 0 or >= 2, "bootstrap", "must be 0 or a number of resamples, such as 500");
        return this with { Age = age.Name, Strata = strata };
    }

    public override void RequireWithin(FitLimits limits)
    {
        FitLimits.Require(Bootstrap, limits.MaxBootstrap, "bootstrap draws", nameof(limits.MaxBootstrap));
        AgeAxis.RequireWithin(limits, "ageAxis");
        (TimeAxis with { From = 0 }).RequireWithin(limits, "timeAxis");
    }

    public override ModelFit Fit(Cohort cohort, FitContext context) => TwoTimeScalesFitter.Fit(cohort, this, context);

    /// <summary>A fold's predictions need no intervals, and so no bootstrap.</summary>
    public override ModelOptions ForFold(ModelOptions wholeFit)
    {
        var whole = (TwoTimeScalesOptions)wholeFit;
        return this with { AgeAxis = whole.AgeAxis, TimeAxis = whole.TimeAxis, Bootstrap = 0 };
    }

    public override ModelOptions? Renaming(Func<string, string?> rename) =>
        rename(Age) is { } age
            ? this with
            {
                Age = age,
                Covariates = Renamed(Covariates, rename),
                Strata = Renamed(Strata, rename),
            }
            : null;
}

public sealed record AxisOptions(double? From = null, double? To = null, double? Step = null, int? Segments = null)
{
    public void Check(RecipeScope scope, string key)
    {
        var endsTooEarly = From >= To || To <= 0;
        scope.Require(!endsTooEarly, key + ".to", "must be above 'from' and above 0");
        scope.Require(Step is null or > 0, key + ".step", "must be above 0");
        scope.Require(Segments is null or >= 1, key + ".segments", "must be at least 1");
    }

    public void RequireWithin(FitLimits limits, string key)
    {
        var bins = (To - From) / Step;
        FitLimits.Require(Math.Round(bins ?? 0), limits.MaxBins, $"bins on '{key}'", nameof(limits.MaxBins));
        FitLimits.Require(Segments ?? 0, limits.MaxSegments, $"segments on '{key}'", nameof(limits.MaxSegments));
    }
}
