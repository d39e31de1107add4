using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// <c>Theta</c> is on the standardised scale, and <c>Bread</c> is the inverse of the information there.
/// </summary>
public sealed record SupermodelFit(Parameterisation Parameters, double[] Theta, double LogLikelihood, double[][] Bread)
{
    /// <summary>
    /// A covariance of θ that is added to the sandwich: that of a penalty, or that from another cohort.
    /// </summary>
    public double[][]? AddedCovariance { get; init; }

    /// <summary>What tuning chose; null for a fit that was not tuned.</summary>
    public GroupPenalty[]? Penalties { get; init; }
}

/// <summary>The likelihood in the stored model's order of coefficients: z ⊗ (1, r, r²), then r and r².</summary>
public sealed class Supermodel
{
    /// <summary>For each stored coefficient, its index in the likelihood.</summary>
    private readonly int[] order;

    /// <summary>The derivatives in θ of the constant that centring the columns moves into the baseline.</summary>
    private readonly double[] constant;

    public Supermodel(LandmarkLikelihood likelihood, Design design)
    {
        Likelihood = likelihood;
        Design = design;
        bool IsPowerAlone(int index) => index % likelihood.Columns.Length == 0;
        order = [.. Enumerable.Range(1, likelihood.Size - 1).OrderBy(IsPowerAlone)];
        var toUser = Parameterisation.OverPowers(Parameterisation.Unstandardise(design.Standard), Degree, timeScale: 1);
        constant = Vectors.Select(toUser[0], order);
        Parameters = new(LandmarkModel.Terms(design.Terms, Degree), Matrix.Select(toUser, order));
    }

    public LandmarkLikelihood Likelihood { get; }

    public Design Design { get; }

    public Parameterisation Parameters { get; }

    public string[] Terms => Parameters.Terms;

    public int Degree => Likelihood.Degree;

    /// <summary>
    /// The coefficients of η that the deaths determine. A death compares only the windows that hold it, so a polynomial
    /// in r needs one that lies in more windows than its degree.
    /// </summary>
    public int[] DeterminedBaseline()
    {
        var powers = Math.Clamp(Likelihood.Deaths.MostWindows - 1, 0, Degree);
        return [.. Enumerable.Range(Terms.Length - Degree, powers)];
    }

    /// <summary>The coefficients of some design columns times a power of r.</summary>
    public int[] AtPower(int[] columns, int power) =>
        Array.ConvertAll(columns, column => power * Design.Width + column);

    /// <summary>Whether a coefficient is one of η, which describe how the baseline changes with the landmark.</summary>
    public bool IsBaseline(int coefficient) => coefficient >= Terms.Length - Degree;

    public Objective? Evaluate(double[] theta) => Likelihood.Evaluate(InLikelihoodOrder(theta))?.Select(order);

    public SupermodelFit Maximise(Parameterisation parameters, double[] start, CancellationToken cancellation)
    {
        var (theta, logLikelihood, bread) = NoMaximumException.Refusing(
            () => parameters.Maximise(Evaluate, start, cancellation),
            Terms,
            IsBaseline,
            "end the landmarks earlier"
        );
        return new(parameters, theta, logLikelihood, bread);
    }

    /// <summary>The estimates with their sandwich covariance, clustered by patient.</summary>
    public Estimates Estimates(SupermodelFit fit)
    {
        var influence = new LandmarkInfluence(Likelihood, SumRiskSets(fit), windows: []);
        var meat = Matrix.Select(influence.Products(), order);
        return fit.Parameters.Estimates(fit.Theta, Matrix.Sandwich(fit.Bread, meat));
    }

    /// <summary>The estimates, and the baseline with the joint covariance of both.</summary>
    public LandmarkPart WithBaseline(SupermodelFit fit, bool smooth)
    {
        var theta = SumRiskSets(fit);
        var baseline = smooth ? BaselineEstimate.Smoothed(Likelihood) : BaselineEstimate.Steps(Likelihood);
        var joint = JointCovariance(fit, new(Likelihood, theta, baseline.Windows), baseline.Windows);
        int[] coefficients = [.. Enumerable.Range(0, Terms.Length)];
        var estimates = fit.Parameters.Estimates(fit.Theta, fit.Bread) with
        {
            Covariance = Matrix.Select(joint, coefficients),
        };
        return new(estimates, baseline.Stored(offset: -Vectors.Dot(constant, fit.Theta), joint));
    }

    /// <summary>
    /// The covariance of the user's coefficients, followed by the log baseline hazard of each window.
    /// </summary>
    private double[][] JointCovariance(SupermodelFit fit, LandmarkInfluence influence, BaselineWindow[] grid)
    {
        int[] scoreThenWindows = [.. order, .. Enumerable.Range(Likelihood.Size, grid.Length)];
        var meat = Matrix.Select(influence.Products(), scoreThenWindows);

        // Each stored quantity has a row of derivatives in θ, and a row that turns a patient's influence on the score
        // and on the windows into the influence on that quantity.
        var toUser = fit.Parameters.UserMap();
        List<double[]> derivatives = [.. toUser];
        List<double[]> influenceMap = [];
        foreach (var row in Matrix.Multiply(toUser, fit.Bread))
        {
            influenceMap.Add([.. row, .. new double[grid.Length]]);
        }

        var assumedShares = new double[Terms.Length + grid.Length];
        foreach (var (index, window) in grid.Index())
        {
            var hazard = window.Across(Likelihood.Cumulative) + window.Assumed;
            assumedShares[Terms.Length + index] = window.Assumed / hazard;
            var slopes = Vectors.Select(influence.BaselineSlopes(window), order);
            double[] logSlopes = [.. slopes.Select((slope, k) => slope / hazard + constant[k])];
            var throughWindows = new double[grid.Length];
            throughWindows[index] = 1 / hazard;
            derivatives.Add(logSlopes);
            influenceMap.Add([.. Matrix.Apply(fit.Bread, logSlopes), .. throughWindows]);
        }

        var joint = Matrix.Sandwich([.. influenceMap], meat);
        if (fit.AddedCovariance is not null)
        {
            Matrix.Add(joint, 1, Matrix.Sandwich([.. derivatives], fit.AddedCovariance));
        }

        // The log of a Poisson count has a variance of 1 over the count.
        for (var row = Terms.Length; row < joint.Length; row++)
        {
            Vectors.Add(joint[row], assumedShares[row] / BaselineEstimate.AssumedEvents, assumedShares);
        }

        return Matrix.Mirrored(joint);
    }

    /// <summary>Sums the likelihood's risk sets at a fit, and returns its θ in the likelihood's order.</summary>
    private double[] SumRiskSets(SupermodelFit fit)
    {
        var theta = InLikelihoodOrder(fit.Theta);
        Likelihood.SumRiskSets(theta);
        return theta;
    }

    private double[] InLikelihoodOrder(double[] theta) => Vectors.Replaced(new double[Likelihood.Size], order, theta);
}
