using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin;

/// <summary>The saved entries of the steps that make a calculator.</summary>
/// <param name="Name">The calculator's name; null while it follows the title.</param>
/// <param name="ProposesModels">Whether the models follow the mapping, because nobody has chosen them.</param>
public sealed record CalculatorForm(
    Recipe Recipe,
    string[]? StatusColumns = null,
    string? Name = null,
    bool ProposesModels = false
);
