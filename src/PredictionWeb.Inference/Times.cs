namespace PredictionWeb.Inference;

/// <summary>Comparisons and grids of times, in years. Times within a relative 1e-9 of each other are tied.</summary>
public static class Times
{
    public const double Tolerance = 1e-9;

    public static bool Tied(double a, double b) => Math.Abs(a - b) <= Tolerance * Math.Max(Math.Abs(a), Math.Abs(b));

    public static bool AtMost(double a, double b) => a <= b || Tied(a, b);

    /// <summary>How many of the ascending times lie before <paramref name="time"/> or are tied with it.</summary>
    public static int CountUpTo(ReadOnlySpan<double> ascending, double time) =>
        CountBelow(ascending, Math.BitIncrement(time + Tolerance * Math.Abs(time)));

    /// <summary>How many of the ascending times lie before <paramref name="time"/> and are not tied with it.</summary>
    public static int CountBefore(ReadOnlySpan<double> ascending, double time) =>
        CountBelow(ascending, time - Tolerance * Math.Abs(time));

    /// <summary>The points that divide a span into equal steps, both ends included.</summary>
    public static double[] Divide(double from, double to, int steps) =>
        from == to
            ? [from]
            : [.. Enumerable.Range(0, steps + 1).Select(i => i == steps ? to : from + (to - from) * i / steps)];

    /// <summary>Both ends of a span and the round times between them, in at most about <paramref name="steps"/> steps.</summary>
    public static double[] RoundGrid(double from, double to, int steps)
    {
        if (from == to)
        {
            return [from];
        }

        var step = RoundStep((to - from) / steps);
        var inner = Enumerable.Range(1, steps + 1).Select(i => Math.Round((Math.Floor(from / step) + i) * step, 12));
        return [from, .. inner.Where(time => !AtMost(time, from) && !AtMost(to, time)), to];
    }

    /// <summary>The smallest of 1, 2.5 and 5 times a power of ten that is at least <paramref name="least"/>.</summary>
    public static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (
                AtMost(least, power) ? 1
                : AtMost(least, 2.5 * power) ? 2.5
                : AtMost(least, 5 * power) ? 5
                : 10
            );
    }

    public static bool Ascend(IReadOnlyList<double> values) =>
        Enumerable.Range(1, Math.Max(values.Count - 1, 0)).All(i => values[i] > values[i - 1]);

    private static int CountBelow(ReadOnlySpan<double> ascending, double limit)
    {
        var (low, high) = (0, ascending.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = ascending[middle] < limit ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}

/// <summary>A span of years or of a covariate's values, both ends included.</summary>
public sealed record Interval(double From, double To)
{
    public bool Contains(double value) => Times.AtMost(From, value) && Times.AtMost(value, To);
}
