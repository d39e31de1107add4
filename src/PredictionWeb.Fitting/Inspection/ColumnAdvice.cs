using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Whether a column is proposed as a covariate, and why or why not.</summary>
/// <param name="Reason">One or two plain sentences.</param>
/// <param name="Covariate">How to declare the column if the user chooses it; null if it cannot be a covariate.</param>
public sealed record ColumnAdvice(string Column, bool IsProposed, string Reason, CovariateRecipe? Covariate = null);
