namespace PredictionWeb.Inference;

/// <summary>Numbers rounded as a person would write them.</summary>
public static class Rounding
{
    private const int SignificantDigits = 3;
    private const int MostDecimals = 15;

    /// <summary>Three significant digits, but every digit of a whole number: 51, 26.3, 0.0345, 5004.</summary>
    public static double Readable(double value) => Math.Round(value, DecimalsOf(value), MidpointRounding.AwayFromZero);

    /// <summary>A range with readable ends. They are rounded inwards, so that both still belong to it.</summary>
    public static Interval Within(Interval range)
    {
        var from = Readable(range.From);
        var to = Readable(range.To);
        if (!Times.AtMost(range.From, from))
        {
            from = Readable(from + LastDigitOf(range.From));
        }

        if (!Times.AtMost(to, range.To))
        {
            to = Readable(to - LastDigitOf(range.To));
        }

        return from < to ? new(from, to) : range;
    }

    /// <summary>Whole numbers that sum to <paramref name="total"/>, by largest remainders. A 0 stays 0.</summary>
    public static int[] ToTotal(double[] parts, int total)
    {
        var whole = Array.ConvertAll(parts, part => (int)Math.Round(part));
        var shortfall = total - whole.Sum(part => (long)part);
        var step = Math.Sign(shortfall);
        var adjustable = Enumerable.Range(0, parts.Length).Where(k => parts[k] != 0).ToList();
        var mostAdjustments = Math.Min(Math.Abs(shortfall), parts.Length + 1);
        for (var adjustment = 0; adjustable.Count > 0 && adjustment < mostAdjustments; adjustment++)
        {
            var furthest = adjustable.MaxBy(k => step * (parts[k] - whole[k]));
            whole[furthest] += step;
        }

        return whole;
    }

    private static double LastDigitOf(double value) => Math.Pow(10, -DecimalsOf(value));

    private static int DecimalsOf(double value)
    {
        var wholeDigits = Math.Floor(Math.Log10(Math.Abs(value))) + 1;
        return (int)Math.Clamp(SignificantDigits - wholeDigits, 0, MostDecimals);
    }
}
