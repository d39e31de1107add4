using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Validation;

/// <summary>The recipe's <c>validation</c> key, which asks for cross-validation.</summary>
public sealed record ValidationOptions
{
    private const int MostFolds = 50;

    public int Folds { get; init; } = 5;

    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    /// <summary>Left out, round times over each model's range.</summary>
    public double[]? Times { get; init; }

    /// <summary>In place of folds: the patients who match are predicted by a fit to all the others.</summary>
    public Rule? HoldOut { get; init; }

    public void Check(RecipeScope scope)
    {
        scope.Require(Folds is >= 2 and <= MostFolds, "folds", $"must be 2 to {MostFolds}");
        scope.Years(Times, "times", fromZero: true);
        if (HoldOut is not null)
        {
            scope.CheckRule(HoldOut, "holdOut");
        }
    }
}
