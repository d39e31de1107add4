using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>Where a covariate comes from: one column, two dates, an onset, or one value for all patients.</summary>
internal static class CovariateSources
{
    /// <summary>True also while the dates are still to be chosen.</summary>
    public static bool IsBetweenDates(this CovariateRecipe covariate) =>
        covariate.From is not null || covariate.To is not null;

    /// <summary>The column that holds its values; null if it has another source.</summary>
    public static string? ValueColumn(this CovariateRecipe covariate)
    {
        var hasOtherSource = covariate.IsBetweenDates() || covariate is not { Onset: null, Constant: null };
        return hasOtherSource ? null : covariate.Column ?? covariate.Name;
    }

    /// <summary>The column that stands for it in the list of all columns.</summary>
    public static string? MainColumn(this CovariateRecipe covariate) =>
        covariate.ValueColumn() ?? covariate.From ?? covariate.Onset?.Time.EndColumns().FirstOrDefault();

    /// <summary>The covariate under another name, read from the same place.</summary>
    public static CovariateRecipe Renamed(this CovariateRecipe covariate, string name) =>
        name == covariate.Name ? covariate : covariate with { Name = name, Column = covariate.ValueColumn() };

    /// <summary>An age at the start of follow-up, whose date of birth is still to be chosen.</summary>
    public static CovariateRecipe BetweenDates(string name, TimeRecipe followUp) =>
        new()
        {
            Name = name,
            Type = CovariateType.Number,
            To = followUp.From is { } start ? [start] : [],
        };

    /// <summary>An onset whose time is written like the follow-up, but whose column is still to be chosen.</summary>
    public static CovariateRecipe Onset(string name, TimeRecipe followUp) =>
        new()
        {
            Name = name,
            Type = CovariateType.Category,
            Onset = new(TimeForms.Like(followUp)),
        };
}
