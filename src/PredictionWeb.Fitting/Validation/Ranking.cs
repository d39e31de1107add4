using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Validation;

/// <summary>Patients in rising order of their predictions. Equal predictions share a rank.</summary>
public sealed class Ranking
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Ranking(double[] predicted)
    {
        Sorted = (double[])predicted.Clone();
        Order = [.. Enumerable.Range(0, predicted.Length)];
        Rank = new int[predicted.Length];
        Array.Sort(Sorted, Order);
        for (var k = 0; k < Order.Length; k++)
        {
            var isNewValue = k == 0 || Sorted[k] != Sorted[k - 1];
            Ranks += isNewValue ? 1 : 0;
            Rank[Order[k]] = Ranks - 1;
        }
    }

    public double[] Sorted { get; }

    /// <summary>The position in the cohort of each of <see cref="Sorted"/>.</summary>
    public int[] Order { get; }

    public int[] Rank { get; }

    /// <summary>The number of different predictions.</summary>
    public int Ranks { get; }
}
