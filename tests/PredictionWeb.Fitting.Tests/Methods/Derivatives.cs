using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Tests.Methods;

internal static class Derivatives
{
    private const double Step = 1e-5;

    /// <summary>Compares the gradient, and the lower triangle of the information, with central differences.</summary>
    public static void AssertMatch(Func<double[], Objective?> evaluate, double[] point)
    {
        var at = evaluate(point)!;
        for (var i = 0; i < point.Length; i++)
        {
            var up = evaluate(Moved(point, i, Step))!;
            var down = evaluate(Moved(point, i, -Step))!;
            Assert.Equal((up.Value - down.Value) / (2 * Step), at.Gradient[i], 1e-5 * (1 + Math.Abs(at.Gradient[i])));
            for (var j = 0; j <= i; j++)
            {
                Assert.Equal(
                    (down.Gradient[j] - up.Gradient[j]) / (2 * Step),
                    at.Information[i][j],
                    1e-5 * (1 + Math.Abs(at.Information[i][j]))
                );
            }
        }
    }

    public static double[] Near(double[] point, double spread)
    {
        var random = new SeededRandom(7);
        return Array.ConvertAll(point, value => value + spread * (random.NextDouble() - 0.5));
    }

    public static double[] Moved(double[] point, int index, double step) =>
        [.. point.Select((value, i) => i == index ? value + step : value)];
}
