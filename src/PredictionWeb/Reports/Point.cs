namespace PredictionWeb.Reports;

/// <summary>A curve's value at one time.</summary>
public sealed record Point(double Estimate, double? Lower, double? Upper)
{
    /// <summary>Null if the curve has no value at that time.</summary>
    public static Point? Of(Curve? curve, double time)
    {
        if (curve is null)
        {
            return null;
        }

        var index = curve.IndexOf(time);
        return index < 0 ? null : new(curve.Estimate[index], curve.Lower?[index], curve.Upper?[index]);
    }
}
