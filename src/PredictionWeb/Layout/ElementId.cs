namespace PredictionWeb.Layout;

internal static class ElementId
{
    /// <summary>An HTML id for a component that can stand on a page more than once.</summary>
    public static string New() => "e" + Guid.NewGuid().ToString("N")[..8];
}
