using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// One cause's events as Poisson with mean exposure × exp(Bθ + z'β). The covariates enter by weighting each patient's
/// exposure, so the tables keep their size however many patterns there are.
/// </summary>
public sealed class SurfaceLikelihood
{
    private readonly double[] weights;
    private readonly int cause;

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
        this.weights = weights;
        this.cause = cause;
        Bins = cohort;
        Basis = basis;
        Columns = columns;
        ExposureShares = exposureShares;
        Exposure = WeightedExposure(weights);
        Events = Ungrouping.Spread(cohort.Events(cause, weights), eventShares);
        Observed = basis.Project(Events, Size);
        if (HasCovariates)
        {
            Matrix.Apply(columns, EventWeights()).CopyTo(Observed, basis.Size);
        }
    }

    public BinnedCohort Bins { get; }

    public TensorBasis Basis { get; }

    public double[][] Columns { get; }

    public Ungrouping? ExposureShares { get; }

    /// <summary>Each term's sum over the events.</summary>
    public double[] Observed { get; }

    public int Size => Basis.Size + Columns.Length;

    public double[][] Exposure { get; }

    public double[][] Events { get; }

    private bool HasCovariates => Columns.Length > 0;

    /// <summary>The coefficients of a constant hazard.</summary>
    public double[] Start()
    {
        var logRate = Math.Log(Matrix.Total(Events) / Matrix.Total(Exposure));
        return [.. Vectors.Filled(Basis.Size, logRate), .. new double[Columns.Length]];
    }

    public Objective Evaluate(double[] theta)
    {
        var hazard = Basis.Exp(theta);
        var risks = HasCovariates ? WeightedRisks(theta) : [];
        var means = Matrix.CellProducts(hazard, HasCovariates ? WeightedExposure(risks) : Exposure);
        var expected = Basis.Project(means, Size);
        var information = Basis.Information(means, means.Length, Size);
        var value = Vectors.Dot(Observed, theta) - Vectors.Sum(expected);
        if (HasCovariates)
        {
            AddCovariates(hazard, risks, expected, information);
        }

        var gradient = (double[])Observed.Clone();
        Vectors.Add(gradient, -1, expected);
        return new(value, gradient, information);
    }

    /// <summary>Each patient's weight if they had the event, and otherwise 0.</summary>
    public double[] EventWeights() => [.. Bins.Had(cause).Select((hadEvent, i) => hadEvent ? weights[i] : 0)];

    /// <summary>Each patient's weight × exp(z'β).</summary>
    public double[] WeightedRisks(double[] theta)
    {
        var risks = new double[Bins.Count];
        Vectors.Combine(Columns, 0, theta.AsSpan(Basis.Size), risks);
        Vectors.Exp(risks);
        Vectors.Multiply(risks, weights, risks);
        return risks;
    }

    /// <summary>Fills in the covariates' part of the expected sums, and their rows of the information.</summary>
    private void AddCovariates(double[][] hazard, double[] risks, double[] expected, double[][] information)
    {
        var scratch = new double[risks.Length];
        for (var column = 0; column < Columns.Length; column++)
        {
            Vectors.Multiply(risks, Columns[column], scratch);
            var weightedMeans = Matrix.CellProducts(hazard, WeightedExposure(scratch));
            Basis.Project(weightedMeans, Basis.Size).CopyTo(information[Basis.Size + column], 0);
        }

        // From here on, the risks are each patient's expected events.
        Bins.MultiplyByCumulative(Ungrouping.WithOpenRow(hazard, ExposureShares), risks);
        Matrix.Apply(Columns, risks).CopyTo(expected, Basis.Size);
        foreach (var (column, row) in CrossProducts.Of(Columns, risks.Length, risks).Index())
        {
            row.AsSpan(0, column + 1).CopyTo(information[Basis.Size + column].AsSpan(Basis.Size));
        }
    }

    private double[][] WeightedExposure(double[] perPatient) =>
        Ungrouping.Spread(Bins.Exposure(perPatient), ExposureShares);
}
