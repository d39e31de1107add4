using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>Cox regression on standardised <paramref name="columns"/>, with Breslow's rule for ties.</summary>
internal sealed class Cox(EventRiskSets sets, double[][] columns)
{
    private readonly double[] ones = Vectors.Filled(sets.Time.Length, 1);

    /// <summary>Throws <see cref="NoMaximumException"/> if a coefficient is not finite.</summary>
    public Maximum Fit(CancellationToken cancellation) =>
        Newton.Maximise(Evaluate, new double[columns.Length], cancellation);

    /// <summary>The likelihood-ratio χ² against the model without covariates.</summary>
    public double LikelihoodRatio(Maximum fit) => 2 * (fit.Value - MomentsAt(new double[columns.Length]).LogLikelihood);

    /// <summary>
    /// The Grambsch-Therneau score tests (Biometrika 1994;81:515) of adding column × g(t) to the fit, one for each set
    /// of columns. <paramref name="timeScale"/> holds g at each time of an event.
    /// </summary>
    public ChiSquaredTest?[] Proportionality(Maximum fit, double[] timeScale, IEnumerable<int[]> columnSets)
    {
        var centre = Vectors.Dot(timeScale, sets.Events) / Vectors.Sum(sets.Events);
        var centred = Array.ConvertAll(timeScale, value => value - centre);
        var moments = MomentsAt(fit.Point);
        var score = Score(moments, centred);

        // The variance of the new scores, less the part that estimating the constant effects explains.
        var variance = Information(moments, Array.ConvertAll(centred, value => value * value));
        Matrix.Add(variance, -1, Matrix.Sandwich(Information(moments, centred), fit.Information.Inverse()));
        ChiSquaredTest? Test(int[] tested) =>
            ChiSquaredTest.OfScore(Vectors.Select(score, tested), Matrix.Select(variance, tested), tested.Length);
        return [.. columnSets.Select(Test)];
    }

    private static double[] Product(double[] left, double[] right)
    {
        var product = new double[left.Length];
        Vectors.Multiply(left, right, product);
        return product;
    }

    private Objective Evaluate(double[] coefficients)
    {
        var moments = MomentsAt(coefficients);
        return new(moments.LogLikelihood, Score(moments, ones), Information(moments, ones));
    }

    private Moments MomentsAt(double[] coefficients)
    {
        var risk = new double[sets.Patients];
        Vectors.Combine(columns, 0, coefficients, risk);
        var ofEvents = Vectors.Dot(risk, sets.AtEvent(ones));
        Vectors.Exp(risk);

        var totals = sets.SumAtRisk(risk);
        var inverses = Array.ConvertAll(totals, total => 1 / total);
        var means = Array.ConvertAll(columns, column => Product(sets.SumAtRisk(Product(column, risk)), inverses));
        var logLikelihood = ofEvents - Vectors.Dot(sets.Events, Array.ConvertAll(totals, Math.Log));
        return new(logLikelihood, risk, Product(sets.Events, inverses), means);
    }

    /// <summary>Σ g(t) (x - mean x at t) over the events.</summary>
    private double[] Score(Moments moments, double[] timeWeights)
    {
        var byPatient = sets.AtEvent(timeWeights);
        var byTime = Product(timeWeights, sets.Events);
        double Sum(double[] column, double[] means) => Vectors.Dot(column, byPatient) - Vectors.Dot(means, byTime);
        return [.. columns.Zip(moments.Means, Sum)];
    }

    /// <summary>Σ g(t) (the covariance of x at t) over the events.</summary>
    private double[][] Information(Moments moments, double[] timeWeights)
    {
        var exposure = sets.SumWhileAtRisk(Product(timeWeights, moments.Hazard));
        var information = CrossProducts.Of(columns, sets.Patients, Product(moments.Risk, exposure));
        var ofMeans = CrossProducts.Of(moments.Means, sets.Time.Length, Product(timeWeights, sets.Events));
        Matrix.Add(information, -1, ofMeans);
        return information;
    }

    /// <summary>
    /// Each patient's relative risk; and at each event time, Breslow's hazard and the columns' means.
    /// </summary>
    private sealed record Moments(double LogLikelihood, double[] Risk, double[] Hazard, double[][] Means);
}
