using System.Numerics.Tensors;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// The design <c>Columns</c> whose effects change with time, each by its own multiple of one function g(t).
/// <c>Profile</c> holds the coefficients of g in the B-splines of the time axis.
/// </summary>
public sealed record VaryingEffects(int[] Columns, double[] Profile)
{
    public const string Suffix = ":g(t)";

    public IEnumerable<string> Terms(IReadOnlyList<string> designTerms) =>
        Columns.Select(column => designTerms[column] + Suffix);

    /// <summary>g(t).</summary>
    public double At(Axis timeAxis, double time)
    {
        Span<double> basis = stackalloc double[Axis.Order];
        var first = timeAxis.Evaluate(time, basis);
        return TensorPrimitives.Dot<double>(basis, Profile.AsSpan(first, Axis.Order));
    }

    internal bool IsValid(Axis timeAxis, int designWidth) =>
        Profile.Length == timeAxis.Splines && Columns.All(column => column >= 0 && column < designWidth);
}
