using MathNet.Numerics.Statistics;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>How closely two columns go together. Only rows with both values count; NaN marks a gap.</summary>
internal static class Association
{
    private const int FewestPairs = 10;

    public static double[] Known(IEnumerable<double> values) => [.. values.Where(double.IsFinite)];

    public static double Median(IEnumerable<double> values) => Known(values).Median();

    /// <summary>1 where there is a value, and 0 where there is none.</summary>
    public static double[] Presence(double[] values) =>
        Array.ConvertAll(values, value => double.IsNaN(value) ? 0.0 : 1.0);

    /// <summary>The share of the items that pass the test; 0 if there are none.</summary>
    public static double Share<T>(IEnumerable<T> items, Func<T, bool> test) =>
        items.Select(item => test(item) ? 1.0 : 0.0).DefaultIfEmpty().Average();

    public static (double First, double Second)[] Pairs(double[] first, double[] second) =>
        [.. first.Zip(second).Where(pair => double.IsFinite(pair.First) && double.IsFinite(pair.Second))];

    /// <summary>Pearson's correlation; 0 if it cannot be judged.</summary>
    public static double Correlation(double[] first, double[] second) =>
        Of(first, second, MathNet.Numerics.Statistics.Correlation.Pearson);

    /// <summary>Spearman's correlation; 0 if it cannot be judged.</summary>
    public static double RankCorrelation(double[] first, double[] second) =>
        Of(first, second, MathNet.Numerics.Statistics.Correlation.Spearman);

    /// <summary>Cramér's V of two columns with few values: 0 if unrelated, 1 if one determines the other.</summary>
    public static double CramersV(double[] first, double[] second)
    {
        var pairs = Pairs(first, second);
        var firstCounts = pairs.CountBy(pair => pair.First).ToDictionary();
        var secondCounts = pairs.CountBy(pair => pair.Second).ToDictionary();
        var smallerDimension = Math.Min(firstCounts.Count, secondCounts.Count) - 1;
        if (pairs.Length < FewestPairs || smallerDimension < 1)
        {
            return 0;
        }

        // χ² / n = Σ observed² / (row total × column total) - 1
        var sum = 0.0;
        foreach (var (cell, observed) in pairs.CountBy(pair => pair))
        {
            sum += (double)observed * observed / firstCounts[cell.First] / secondCounts[cell.Second];
        }

        return Math.Sqrt(Math.Max(sum - 1, 0) / smallerDimension);
    }

    private static double Of(double[] first, double[] second, Func<double[], double[], double> measure)
    {
        var pairs = Pairs(first, second);
        if (pairs.Length < FewestPairs)
        {
            return 0;
        }

        var value = measure(Array.ConvertAll(pairs, pair => pair.First), Array.ConvertAll(pairs, pair => pair.Second));
        return double.IsFinite(value) ? value : 0;
    }
}
