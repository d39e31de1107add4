namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// The design z ⊗ (1, t, t²) that the RMTL and landmark models share: all columns at power 0, then at power 1, and so
/// on.
/// </summary>
internal static class TimePowers
{
    public const int MaxDegree = 2;

    public static IEnumerable<string> Terms(IReadOnlyList<string> columns, string symbol, int degree) =>
        Enumerable.Range(0, degree + 1).SelectMany(power => columns.Select(column => column + Suffix(symbol, power)));

    public static string Suffix(string symbol, int power) =>
        power switch
        {
            0 => "",
            1 => $":{symbol}",
            _ => $":{symbol}^{power}",
        };

    /// <summary>Writes the design at time <paramref name="t"/>, or its derivative in t.</summary>
    public static void Expand(
        ReadOnlySpan<double> z,
        double t,
        int degree,
        Span<double> design,
        bool derivative = false
    )
    {
        ReadOnlySpan<double> powers = derivative ? [0, 1, 2 * t] : [1, t, t * t];
        for (var power = 0; power <= degree; power++)
        {
            for (var column = 0; column < z.Length; column++)
            {
                design[power * z.Length + column] = z[column] * powers[power];
            }
        }
    }

    /// <summary>The patient who has 1 in one column and 0 in all others.</summary>
    public static double[] Unit(int column, int width) =>
        [.. Enumerable.Range(0, width).Select(index => index == column ? 1.0 : 0)];
}
