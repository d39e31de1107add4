using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Landmark;

public sealed record LandmarkOptions : ModelOptions
{
    public const double UsualWindow = 5;

    /// <summary>
    /// Left out, <see cref="UsualWindow"/>, unless the landmarks are left out too and nobody was followed so long.
    /// </summary>
    public double? Window { get; init; }

    public double[]? Landmarks { get; init; }

    /// <summary>Automatic tuning shrinks the same terms instead, and so ignores this.</summary>
    public Selection Selection { get; init; }

    /// <summary>Fits a supermodel for each cause, with the other causes censored.</summary>
    public bool ByCause { get; init; }

    /// <summary>
    /// Whether the landmarks are those of a tuned fit to the whole cohort, which a fold answers for even where its own
    /// follow-up falls a little short.
    /// </summary>
    internal bool IsTunedFold { get; init; }

    public static LandmarkOptions Default(Recipe recipe) =>
        new()
        {
            Name = "dynamic",
            Covariates = recipe.CovariateNames(),
            ByCause = recipe.Outcome.Causes.Length > 1,
        };

    internal override bool ReadsOnsets => true;

    public override ModelOptions Checked(RecipeScope scope)
    {
        var landmarks = scope.Years(Landmarks, "landmarks", fromZero: true);
        scope.Require(Window is null or > 0, "window", "must be a number of years above 0");
        scope.Require(
            landmarks is null || WindowsOverlap(landmarks),
            "landmarks",
            "lie a whole window or more apart, so the windows do not overlap. Add landmarks between them"
        );
        return this with { Landmarks = landmarks };
    }

    public override void RequireWithin(FitLimits limits) =>
        FitLimits.Require(Landmarks?.Length ?? 0, limits.MaxLandmarks, "landmarks", nameof(limits.MaxLandmarks));

    public override ModelFit Fit(Cohort cohort, FitContext context) => LandmarkFitter.Fit(cohort, this, context);

    public override ModelOptions ForFold(ModelOptions wholeFit)
    {
        var whole = (LandmarkOptions)wholeFit;
        return this with { Window = whole.Window, Landmarks = whole.Landmarks, IsTunedFold = IsTuned };
    }

    public override ModelOptions Following(CauseChange change) => this with { ByCause = change.SplitsByCause(ByCause) };

    private bool WindowsOverlap(double[] landmarks)
    {
        var window = Window ?? UsualWindow;
        var neighbours = landmarks.Zip(landmarks.Skip(1));
        return neighbours.All(pair => !Times.AtMost(pair.First + window, pair.Second));
    }
}
