namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// <c>Groups</c> are the level indexes that define the stratum; <c>Reached</c> is the longest follow-up in each age
/// bin, rounded up to a time bin.
/// </summary>
public sealed record SurfaceStratum(string Name, int[] Groups, double[] Reached, HazardSurface[] Causes)
{
    /// <summary>The name as the end of a title; empty in a model without strata.</summary>
    internal string InBrackets => Name.Length == 0 ? "" : $" ({Name})";
}
