using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Weights gathered by rank in a Fenwick tree, so that adding one and summing those below a rank each take O(log n).
/// </summary>
public sealed class RankedWeights(int ranks)
{
    private readonly double[] tree = new double[ranks + 1];
    private readonly double[] tied = new double[ranks];

    public double Total { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int rank, double weight)
    {
        Total += weight;
        tied[rank] += weight;
        for (var node = rank + 1; node < tree.Length; node += node & -node)
        {
            tree[node] += weight;
        }
    }

    /// <summary>The weight below a rank, with half of that at it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Below(int rank)
    {
        var sum = tied[rank] / 2;
        for (var node = rank; node > 0; node -= node & -node)
        {
            sum += tree[node];
        }

        return sum;
    }

    public double Above(int rank) => Total - Below(rank);
}
