namespace PredictionWeb.Inference.CompetingRisks;

/// <summary>The five-point Gauss-Legendre rule on [0, 1].</summary>
internal static class GaussLegendre
{
    public const int Nodes = 5;

    public static readonly double[] Points =
    [
        0.04691007703066800,
        0.23076534494715845,
        0.5,
        0.76923465505284155,
        0.95308992296933200,
    ];

    public static readonly double[] Weights =
    [
        0.11846344252809454,
        0.23931433524968323,
        0.28444444444444444,
        0.23931433524968323,
        0.11846344252809454,
    ];

    /// <summary>Row i holds the weights of the integral from 0 to point i.</summary>
    public static readonly double[][] PartialWeights = [.. Points.Select(WeightsUpTo)];

    private static double[] WeightsUpTo(double end) => Array.ConvertAll(Points, node => LagrangeIntegral(node, end));

    /// <summary>The integral from 0 to <paramref name="end"/> of a node's Lagrange polynomial.</summary>
    private static double LagrangeIntegral(double node, double end)
    {
        var integral = 0.0;
        for (var i = 0; i < Nodes; i++)
        {
            integral += end * Weights[i] * Lagrange(node, end * Points[i]);
        }

        return integral;
    }

    private static double Lagrange(double node, double x)
    {
        var product = 1.0;
        foreach (var other in Points.Where(point => point != node))
        {
            product = product * (x - other) / (node - other);
        }

        return product;
    }
}
