using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Methods;

/// <summary>Estimates a new baseline for <paramref name="source"/>, which was fitted with <paramref name="options"/>.</summary>
public delegate Recalibrated? Recalibrate(
    Model source,
    ModelOptions? options,
    Cohort cohort,
    List<Notice> notices,
    FitContext context
);

/// <summary>What the product knows of a method before a model is fitted.</summary>
public sealed record Method
{
    public required string Title { get; init; }

    /// <summary>The question that it answers, by which the admin pages offer it.</summary>
    public required string Question { get; init; }

    public required Type OptionsType { get; init; }

    /// <summary>The options with which it is added to a recipe.</summary>
    public required Func<Recipe, ModelOptions> DefaultOptions { get; init; }

    /// <summary>Whether the recipe has the covariates that <see cref="DefaultOptions"/> need.</summary>
    public Func<Recipe, bool> Suits { get; init; } = _ => true;

    /// <summary>Returns null for a model of another method.</summary>
    public required Recalibrate Recalibrate { get; init; }
}
