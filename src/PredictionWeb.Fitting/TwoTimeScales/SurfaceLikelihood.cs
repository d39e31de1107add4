using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// One cause's events as Poisson with mean exposure × exp(Bθ + z'β). The covariates enter by weighting each patient's
/// exposure, so the tables keep their size however many patterns there are.
/// </summary>
public sealed class SurfaceLikelihood
{
    private readonly BinnedCohort cohort;
    private readonly TensorBasis basis;
    private readonly double[][] columns;
    private readonly double[] weights;
    private readonly Ungrouping? exposureShares;
    private readonly double[] observed;

    /// <summary><paramref name="weights"/> says how often each patient counts.</summary>
    public SurfaceLikelihood(
        BinnedCohort cohort,
        TensorBasis basis,
        double[][] columns,
        double[] weights,
        int cause,
        Ungrouping? exposureShares,
        Ungrouping? eventShares
    )
    {
        (this.cohort, this.basis, this.columns, this.weights, this.exposureShares) = (
            cohort,
            basis,
            columns,
            weights,
            exposureShares
        );
        (Exposure, Events) = (Spread(weights), Ungrouping.Spread(cohort.Events(cause, weights), eventShares));
        observed = basis.Project(Events, Size);
        double[] counted = columns.Length == 0 ? [] : [.. cohort.Had(cause).Select((had, i) => had ? weights[i] : 0)];
        Matrix.Apply(columns, counted).CopyTo(observed, basis.Size);
    }

    public int Size => basis.Size + columns.Length;

    public double[][] Exposure { get; }

    public double[][] Events { get; }

    /// <summary>The coefficients of a constant hazard.</summary>
    public double[] Start() =>
        [
            .. Vectors.Filled(
                basis.Size,
                Math.Log(Events.Sum(row => Vectors.Sum(row)) / Exposure.Sum(row => Vectors.Sum(row)))
            ),
            .. new double[columns.Length],
        ];

    public Objective Evaluate(double[] theta)
    {
        var (hazard, risks) = (basis.Exp(theta), new double[columns.Length == 0 ? 0 : cohort.Count]);
        Vectors.Combine(columns, 0, theta.AsSpan(basis.Size), risks);
        Vectors.Exp(risks);
        Vectors.Multiply(risks, weights, risks);
        var means = Matrix.CellProducts(hazard, columns.Length == 0 ? Exposure : Spread(risks));
        var (expected, information) = (basis.Project(means, Size), basis.Information(means, means.Length, Size));
        var value = Vectors.Dot(observed, theta) - Vectors.Sum(expected);
        if (columns.Length > 0)
        {
            AddCovariates(hazard, risks, expected, information);
        }

        var gradient = (double[])observed.Clone();
        Vectors.Add(gradient, -1, expected);
        return new(value, gradient, information);
    }

    private void AddCovariates(double[][] hazard, double[] risks, double[] expected, double[][] information)
    {
        var scratch = new double[risks.Length];
        for (var column = 0; column < columns.Length; column++)
        {
            Vectors.Multiply(risks, columns[column], scratch);
            basis
                .Project(Matrix.CellProducts(hazard, Spread(scratch)), basis.Size)
                .CopyTo(information[basis.Size + column], 0);
        }

        cohort.MultiplyByCumulative(Ungrouping.WithOpenRow(hazard, exposureShares), risks);
        Matrix.Apply(columns, risks).CopyTo(expected, basis.Size);
        foreach (var (column, row) in CrossProducts.Of(columns, risks.Length, risks).Index())
        {
            row.AsSpan(0, column + 1).CopyTo(information[basis.Size + column].AsSpan(basis.Size));
        }
    }

    private double[][] Spread(double[] perPatient) => Ungrouping.Spread(cohort.Exposure(perPatient), exposureShares);
}
