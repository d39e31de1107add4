using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>The recipe's <c>effect</c>: which treatment to study, and what decided who got it.</summary>
public sealed record EffectOptions
{
    public required string Treatment { get; init; }

    public required string Treated { get; init; }

    public string? Cause { get; init; }

    public string[] Confounders { get; init; } = [];

    /// <summary>Whether the treatment was assigned at random, so that the arms need no confounders.</summary>
    public bool? Randomised { get; init; }

    public double[]? Times { get; init; }

    public BandOptions? Band { get; init; }

    /// <summary>For the draws behind the band's critical value.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    internal bool IsAdjusted => Confounders.Length > 0;

    /// <summary>Whether nothing makes the arms comparable, so that their difference is no effect.</summary>
    internal bool IsCrude => !IsAdjusted && Randomised != true;

    public EffectOptions Checked(RecipeScope scope)
    {
        var treatment = scope.Covariate(Treatment, "treatment").Name;
        var confounders = scope.Covariates(Confounders, "confounders");
        scope.Require(
            !confounders.Contains(treatment),
            "confounders",
            $"includes the treatment, {Prose.Quote(treatment)}. List only what decided who got it"
        );
        scope.Require(!(Band?.From <= 0), "band.from", "must be a number of years above 0");
        scope.Require(!(Band?.To <= 0), "band.to", "must be a number of years above 0");
        scope.Require(!(Band?.From >= Band?.To), "band.from", "must be before 'to'");
        return this with
        {
            Treatment = treatment,
            Cause = scope.Cause(Cause, "cause"),
            Confounders = confounders,
            Times = scope.Years(Times, "times"),
        };
    }
}

public sealed record BandOptions(double? From = null, double? To = null);
