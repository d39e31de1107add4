using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// <c>Theta</c> is on the standardised scale, and <c>Bread</c> is the inverse of the information there.
/// </summary>
public sealed record SupermodelFit(Parameterisation Parameters, double[] Theta, double LogLikelihood, double[][] Bread);

/// <summary>The likelihood in the stored model's order of coefficients: z ⊗ (1, r, r²), then r and r².</summary>
public sealed class Supermodel
{
    private readonly LandmarkLikelihood likelihood;

    /// <summary>For each stored coefficient, its index in the likelihood.</summary>
    private readonly int[] order;

    /// <summary>The derivatives in θ of the constant that centring the columns moves into the baseline.</summary>
    private readonly double[] constant;

    public Supermodel(LandmarkLikelihood likelihood, Design design)
    {
        this.likelihood = likelihood;
        bool IsPowerAlone(int index) => index % likelihood.Columns.Length == 0;
        order = [.. Enumerable.Range(1, likelihood.Size - 1).OrderBy(IsPowerAlone)];
        var toUser = Parameterisation.OverPowers(Parameterisation.Unstandardise(design.Standard), Degree, timeScale: 1);
        constant = Vectors.Select(toUser[0], order);
        Parameters = new(LandmarkModel.Terms(design.Terms, Degree), Matrix.Select(toUser, order));
    }

    public Parameterisation Parameters { get; }

    public string[] Terms => Parameters.Terms;

    public int Degree => likelihood.Degree;

    /// <summary>Whether a coefficient is one of η, which describe how the baseline changes with the landmark.</summary>
    public bool IsBaseline(int coefficient) => coefficient >= Terms.Length - Degree;

    public Objective? Evaluate(double[] theta) => likelihood.Evaluate(InLikelihoodOrder(theta))?.Select(order);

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
        var influence = new LandmarkInfluence(likelihood, InLikelihoodOrder(fit.Theta), windows: []);
        var meat = Matrix.Select(influence.Products(), order);
        return fit.Parameters.Estimates(fit.Theta, Matrix.Sandwich(fit.Bread, meat));
    }

    /// <summary>
    /// The estimates, and Breslow's baseline with the joint covariance of both. <paramref name="inherited"/> is a
    /// covariance of θ from another cohort.
    /// </summary>
    public (Estimates, LandmarkBaseline) WithBaseline(SupermodelFit fit, RiskSet[] grid, double[][]? inherited = null)
    {
        var joint = JointCovariance(fit, grid, inherited);
        int[] coefficients = [.. Enumerable.Range(0, Terms.Length)];
        var estimates = fit.Parameters.Estimates(fit.Theta, fit.Bread) with
        {
            Covariance = Matrix.Select(joint, coefficients),
        };
        var baseline = new LandmarkBaseline(
            likelihood.Sets.DeathTimes,
            likelihood.Cumulative[1..],
            -Vectors.Dot(constant, fit.Theta),
            Array.ConvertAll(grid, window => window.Landmark),
            joint
        );
        return (estimates, baseline);
    }

    /// <summary>
    /// The covariance of the user's coefficients, followed by the log baseline hazard of each window.
    /// </summary>
    private double[][] JointCovariance(SupermodelFit fit, RiskSet[] grid, double[][]? inherited)
    {
        var influence = new LandmarkInfluence(likelihood, InLikelihoodOrder(fit.Theta), grid);
        int[] scoreThenWindows = [.. order, .. Enumerable.Range(likelihood.Size, grid.Length)];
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

        foreach (var (index, window) in grid.Index())
        {
            var hazard = likelihood.Cumulative[window.EndDeath] - likelihood.Cumulative[window.FirstDeath];
            var slopes = Vectors.Select(influence.BaselineSlopes(window), order);
            double[] logSlopes = [.. slopes.Select((slope, k) => slope / hazard + constant[k])];
            var throughWindows = new double[grid.Length];
            throughWindows[index] = 1 / hazard;
            derivatives.Add(logSlopes);
            influenceMap.Add([.. Matrix.Apply(fit.Bread, logSlopes), .. throughWindows]);
        }

        var joint = Matrix.Sandwich([.. influenceMap], meat);
        if (inherited is not null)
        {
            Matrix.Add(joint, 1, Matrix.Sandwich([.. derivatives], inherited));
        }

        return joint;
    }

    private double[] InLikelihoodOrder(double[] theta) => Vectors.Replaced(new double[likelihood.Size], order, theta);
}
