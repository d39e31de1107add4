namespace PredictionWeb.Inference;

/// <summary>Comparisons and grids of times, in years. Times within a relative 1e-9 of each other are tied.</summary>
public static class Times
{
    public const double Tolerance = 1e-9;

    /// <summary>Rounding to this many decimals removes the error of multiplying a step.</summary>
    private const int GridDecimals = 12;

    private static readonly double[] RoundMultiples = [1, 2.5, 5];

    public static bool Tied(double a, double b) => Math.Abs(a - b) <= Tolerance * Math.Max(Math.Abs(a), Math.Abs(b));

    public static bool AtMost(double a, double b) => a <= b || Tied(a, b);

    /// <summary>How many of the ascending times lie before <paramref name="time"/> or are tied with it.</summary>
    public static int CountUpTo(ReadOnlySpan<double> ascending, double time) =>
        CountBelow(ascending, Math.BitIncrement(time + Tolerance * Math.Abs(time)));

    /// <summary>How many of the ascending times lie before <paramref name="time"/> and are not tied with it.</summary>
    public static int CountBefore(ReadOnlySpan<double> ascending, double time) =>
        CountBelow(ascending, time - Tolerance * Math.Abs(time));

    /// <summary>The points that divide a span into equal steps, both ends included.</summary>
    public static double[] Divide(double from, double to, int steps)
    {
        if (from == to)
        {
            return [from];
        }

        var times = new double[steps + 1];
        for (var step = 0; step < steps; step++)
        {
            times[step] = from + (to - from) * step / steps;
        }

        times[steps] = to;
        return times;
    }

    /// <summary>
    /// Both ends of a span and the round times between them, in at most about <paramref name="steps"/> steps.
    /// </summary>
    public static double[] RoundGrid(double from, double to, int steps)
    {
        if (from == to)
        {
            return [from];
        }

        var step = RoundStep((to - from) / steps);
        var stepsBefore = Math.Floor(from / step);
        var inner = Enumerable.Range(1, steps + 1).Select(i => Math.Round((stepsBefore + i) * step, GridDecimals));
        return [from, .. inner.Where(time => !AtMost(time, from) && !AtMost(to, time)), to];
    }

    /// <summary>The smallest of 1, 2.5 and 5 times a power of ten that is at least <paramref name="least"/>.</summary>
    public static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        foreach (var multiple in RoundMultiples)
        {
            if (AtMost(least, multiple * power))
            {
                return power * multiple;
            }
        }

        return power * 10;
    }

    public static bool Ascend(IReadOnlyList<double> values) =>
        Enumerable.Range(1, Math.Max(values.Count - 1, 0)).All(i => values[i] > values[i - 1]);

    private static int CountBelow(ReadOnlySpan<double> ascending, double limit)
    {
        var low = 0;
        var high = ascending.Length;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (ascending[middle] < limit)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
