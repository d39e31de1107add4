namespace PredictionWeb.Admin;

internal static class ModelCauses
{
    /// <summary>Whether the two models' causes have the same names, in any order.</summary>
    public static bool HasSameCausesAs(this Model model, Model other)
    {
        var names = model.Outcome.Causes.Select(cause => cause.Name).ToHashSet();
        return names.SetEquals(other.Outcome.Causes.Select(cause => cause.Name));
    }
}
