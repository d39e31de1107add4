namespace PredictionWeb.Fitting.Recipes;

/// <summary>An outcome's causes before and after an edit.</summary>
public sealed record CauseChange(CauseRecipe[] Before, CauseRecipe[] After)
{
    /// <summary>
    /// The present name of a cause, which is recognised by its name or by its rule; null if it has gone.
    /// </summary>
    public string? Follow(string? name)
    {
        var rule = Before.FirstOrDefault(cause => cause.Name == name)?.When;
        return After.FirstOrDefault(cause => cause.Name == name || ReferenceEquals(cause.When, rule))?.Name;
    }

    /// <summary>
    /// A model goes by cause once there are several, and keeps its setting while their number stays so.
    /// </summary>
    public bool SplitsByCause(bool didBefore)
    {
        var hadSeveral = Before.Length > 1;
        var hasSeveral = After.Length > 1;
        return hadSeveral == hasSeveral ? didBefore : hasSeveral;
    }
}
