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
        this.cohort = cohort;
        this.basis = basis;
        this.columns = columns;
        this.weights = weights;
        this.exposureShares = exposureShares;
        Exposure = WeightedExposure(weights);
        Events = Ungrouping.Spread(cohort.Events(cause, weights), eventShares);
        observed = basis.Project(Events, Size);
        if (HasCovariates)
        {
            double[] eventWeights = [.. cohort.Had(cause).Select((hadEvent, i) => hadEvent ? weights[i] : 0)];
            Matrix.Apply(columns, eventWeights).CopyTo(observed, basis.Size);
        }
    }

    public int Size => basis.Size + columns.Length;

    public double[][] Exposure { get; }

    public double[][] Events { get; }

    private bool HasCovariates => columns.Length > 0;

    /// <summary>The coefficients of a constant hazard.</summary>
    public double[] Start()
    {
        var logRate = Math.Log(Matrix.Total(Events) / Matrix.Total(Exposure));
        return [.. Vectors.Filled(basis.Size, logRate), .. new double[columns.Length]];
    }

    public Objective Evaluate(double[] theta)
    {
        var hazard = basis.Exp(theta);
        var risks = HasCovariates ? WeightedRisks(theta) : [];
        var means = Matrix.CellProducts(hazard, HasCovariates ? WeightedExposure(risks) : Exposure);
        var expected = basis.Project(means, Size);
        var information = basis.Information(means, means.Length, Size);
        var value = Vectors.Dot(observed, theta) - Vectors.Sum(expected);
        if (HasCovariates)
        {
            AddCovariates(hazard, risks, expected, information);
        }

        var gradient = (double[])observed.Clone();
        Vectors.Add(gradient, -1, expected);
        return new(value, gradient, information);
    }

    /// <summary>Each patient's weight × exp(z'β).</summary>
    private double[] WeightedRisks(double[] theta)
    {
        var risks = new double[cohort.Count];
        Vectors.Combine(columns, 0, theta.AsSpan(basis.Size), risks);
        Vectors.Exp(risks);
        Vectors.Multiply(risks, weights, risks);
        return risks;
    }

    /// <summary>Fills in the covariates' part of the expected sums, and their rows of the information.</summary>
    private void AddCovariates(double[][] hazard, double[] risks, double[] expected, double[][] information)
    {
        var scratch = new double[risks.Length];
        for (var column = 0; column < columns.Length; column++)
        {
            Vectors.Multiply(risks, columns[column], scratch);
            var weightedMeans = Matrix.CellProducts(hazard, WeightedExposure(scratch));
            basis.Project(weightedMeans, basis.Size).CopyTo(information[basis.Size + column], 0);
        }

        // From here on, the risks are each patient's expected events.
        cohort.MultiplyByCumulative(Ungrouping.WithOpenRow(hazard, exposureShares), risks);
        Matrix.Apply(columns, risks).CopyTo(expected, basis.Size);
        foreach (var (column, row) in CrossProducts.Of(columns, risks.Length, risks).Index())
        {
            row.AsSpan(0, column + 1).CopyTo(information[basis.Size + column].AsSpan(basis.Size));
        }
    }

    private double[][] WeightedExposure(double[] perPatient) =>
        Ungrouping.Spread(cohort.Exposure(perPatient), exposureShares);
}
