using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>
/// Cells such as "&lt;1" and "&gt;500", by which a laboratory reports a value that it cannot measure.
/// </summary>
internal static class DetectionLimit
{
    /// <summary>Half of a lower limit, or an upper limit itself; null for any other cell.</summary>
    public static double? NumberFor(string cell)
    {
        var isBelow = cell is ['<' or '≤', ..];
        var isAbove = cell is ['>', not '=', ..];
        if (!isBelow && !isAbove)
        {
            return null;
        }

        var limit = WrittenNumber.Read(cell.AsSpan(1).TrimStart('='));
        if (!limit.IsNumber)
        {
            return null;
        }

        var value = double.MinNumber(limit.WithPoint, limit.WithComma);
        return isBelow ? value / 2 : value;
    }
}
