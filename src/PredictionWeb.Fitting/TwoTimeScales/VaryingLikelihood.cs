using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// A surface's likelihood with z'γ g(t) added to the log hazard. A patient's relative risk then differs between time
/// bins, so each evaluation passes over every patient's bins. The coefficients γ follow those of
/// <paramref name="constant"/>, the same likelihood without them.
/// </summary>
public sealed class VaryingLikelihood(SurfaceLikelihood constant, VaryingEffects varying)
{
    /// <summary>The information needs each patient's expected events times 1, g and g².</summary>
    private const int Powers = 3;

    private readonly BinnedCohort bins = constant.Bins;
    private readonly TensorBasis basis = constant.Basis;
    private readonly double[][] columns = constant.Columns;
    private readonly double[][] varyingColumns = Array.ConvertAll(varying.Columns, column => constant.Columns[column]);
    private readonly double[] profile = AtMidpoints(varying, constant.Bins.Axes);
    private double[]? observed;

    private int FirstVarying => constant.Size;

    private int Size => FirstVarying + varyingColumns.Length;

    /// <summary>The information is given as its lower triangle.</summary>
    public Objective Evaluate(double[] theta)
    {
        observed ??= Observed();
        var hazard = basis.Exp(theta);
        var sums = SumOverBins(theta, Ungrouping.WithOpenRow(hazard, constant.ExposureShares));
        double[][] Means(double[][] exposure) =>
            Matrix.CellProducts(hazard, Ungrouping.Spread(exposure, constant.ExposureShares));

        var means = Means(sums.Exposure);
        var expected = basis.Project(means, Size);
        var value = Vectors.Dot(observed, theta) - Vectors.Sum(expected);
        Matrix.Apply(columns, sums.Expected[0]).CopyTo(expected, basis.Size);
        Matrix.Apply(varyingColumns, sums.Expected[1]).CopyTo(expected, FirstVarying);

        var information = basis.Information(means, means.Length, Size);
        AddSplineProducts(Array.ConvertAll(sums.ExposureByColumn, Means), information);
        AddCovariateProducts(sums.Expected, information);

        var gradient = (double[])observed.Clone();
        Vectors.Add(gradient, -1, expected);
        return new(value, gradient, information);
    }

    private static double[] AtMidpoints(VaryingEffects varying, SurfaceAxes axes) =>
        [.. Enumerable.Range(0, axes.Time.Bins).Select(bin => varying.At(axes.Time, axes.Time.Midpoint(bin)))];

    /// <summary>Each term's sum over the events.</summary>
    private double[] Observed()
    {
        double[] atEvents = [.. constant.EventWeights().Select((weight, i) => weight * profile[bins.LastBin(i)])];
        return [.. constant.Observed, .. Matrix.Apply(varyingColumns, atEvents)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BinSums SumOverBins(double[] theta, double[][] hazard)
    {
        var risks = constant.WeightedRisks(theta);
        var slopes = new double[bins.Count];
        Vectors.Combine(varyingColumns, 0, theta.AsSpan(FirstVarying), slopes);

        var sums = new BinSums(
            bins.EmptyTable(),
            Array.ConvertAll(columns, _ => bins.EmptyTable()),
            Matrix.Zero(Powers, bins.Count)
        );
        var buffer = new double[profile.Length];
        for (var i = 0; i < risks.Length; i++)
        {
            var exposure = buffer.AsSpan(0, bins.LastBin(i) + 1);
            exposure.Clear();
            Vectors.Add(exposure, slopes[i], profile.AsSpan(0, exposure.Length));
            Vectors.Exp(exposure);
            bins.MultiplyByYears(i, risks[i], exposure);

            var age = bins.AgeBin(i);
            Vectors.Add(sums.Exposure[age], 1, exposure);
            for (var column = 0; column < columns.Length; column++)
            {
                Vectors.Add(sums.ExposureByColumn[column][age], columns[column][i], exposure);
            }

            // From here on, the buffer holds the expected events times a power of g.
            Vectors.Multiply(exposure, hazard[age], exposure);
            foreach (var expected in sums.Expected)
            {
                expected[i] = Vectors.Sum(exposure);
                Vectors.Multiply(exposure, profile, exposure);
            }
        }

        return sums;
    }

    /// <summary>The information between the covariates' terms and the splines.</summary>
    private void AddSplineProducts(double[][][] meansByColumn, double[][] information)
    {
        foreach (var (column, means) in meansByColumn.Index())
        {
            basis.Project(means, basis.Size).CopyTo(information[basis.Size + column], 0);
        }

        var profileAtEveryAge = Array.ConvertAll(meansByColumn[0], _ => profile);
        foreach (var (k, column) in varying.Columns.Index())
        {
            var means = Matrix.CellProducts(meansByColumn[column], profileAtEveryAge);
            basis.Project(means, basis.Size).CopyTo(information[FirstVarying + k], 0);
        }
    }

    /// <summary>The information among the covariates' terms.</summary>
    private void AddCovariateProducts(double[][] expected, double[][] information)
    {
        var main = CrossProducts.Of(columns, bins.Count, expected[0]);
        var mixed = CrossProducts.Of(columns, bins.Count, expected[1]);
        var bothVarying = CrossProducts.Of(varyingColumns, bins.Count, expected[2]);
        foreach (var (column, row) in main.Index())
        {
            row.AsSpan(0, column + 1).CopyTo(information[basis.Size + column].AsSpan(basis.Size));
        }

        foreach (var (k, column) in varying.Columns.Index())
        {
            mixed[column].CopyTo(information[FirstVarying + k], basis.Size);
            bothVarying[k].AsSpan(0, k + 1).CopyTo(information[FirstVarying + k].AsSpan(FirstVarying));
        }
    }

    /// <param name="Exposure">The years at risk in each bin, times the patients' relative risks.</param>
    /// <param name="ExposureByColumn">The same, times each design column.</param>
    /// <param name="Expected">Each patient's expected events times a power of g, as <c>[power][patient]</c>.</param>
    private sealed record BinSums(double[][] Exposure, double[][][] ExposureByColumn, double[][] Expected);
}
