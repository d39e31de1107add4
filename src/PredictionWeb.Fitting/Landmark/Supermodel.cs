using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary><c>Theta</c> is on the standardised scale, and <c>Bread</c> is the inverse of the information there.</summary>
public sealed record SupermodelFit(Parameterisation Parameters, double[] Theta, double LogLikelihood, double[][] Bread);

/// <summary>The likelihood in the stored model's order of coefficients: z ⊗ (1, r, r²), then r and r².</summary>
public sealed class Supermodel
{
    private readonly LandmarkLikelihood likelihood;
    private readonly int[] order;
    private readonly double[] constant;

    public Supermodel(LandmarkLikelihood likelihood, Design design)
    {
        var width = design.Width + 1;
        this.likelihood = likelihood;
        order = [.. Enumerable.Range(1, likelihood.Size - 1).OrderBy(index => index % width == 0)];
        var toUser = Parameterisation.OverPowers(Parameterisation.Unstandardise(design.Standard), Degree, 1);
        constant = Array.ConvertAll(order, index => toUser[0][index]);
        Parameters = new(LandmarkModel.Terms(design.Terms, Degree), Matrix.Select(toUser, order));
    }

    public Parameterisation Parameters { get; }

    public string[] Terms => Parameters.Terms;

    public int Degree => likelihood.Degree;

    public Objective? Evaluate(double[] theta) =>
        likelihood.Evaluate(Placed(theta)) is { } at
            ? new(at.Value, Array.ConvertAll(order, index => at.Gradient[index]), Matrix.Select(at.Information, order))
            : null;

    public SupermodelFit Maximise(Parameterisation parameters, double[] start, CancellationToken cancellation)
    {
        var (theta, value, bread) = NoMaximumException.Refusing(
            () => parameters.Maximise(Evaluate, start, cancellation),
            Terms,
            "end the landmarks earlier"
        );
        return new(parameters, theta, value, bread);
    }

    public Estimates Estimates(SupermodelFit fit) =>
        fit.Parameters.Estimates(
            fit.Theta,
            Matrix.Sandwich(
                fit.Bread,
                Matrix.Select(new LandmarkInfluence(likelihood, Placed(fit.Theta), []).Products(), order)
            )
        );

    /// <summary>The estimates, and Breslow's baseline with the joint covariance of both. <paramref name="carried"/> is a covariance of θ from another cohort.</summary>
    public (Estimates, LandmarkBaseline) WithBaseline(SupermodelFit fit, RiskSet[] grid, double[][]? carried = null)
    {
        var influence = new LandmarkInfluence(likelihood, Placed(fit.Theta), grid);
        var products = Matrix.Select(
            influence.Products(),
            [.. order, .. Enumerable.Range(likelihood.Size, grid.Length)]
        );

        // Each row turns a patient's influence on the score and on the windows into that on one stored quantity.
        List<double[]> rows =
        [
            .. Matrix
                .Multiply(fit.Parameters.UserMap(), fit.Bread)
                .Select(row => row.Concat(new double[grid.Length]).ToArray()),
        ];
        List<double[]> inTheta = [.. fit.Parameters.UserMap()];
        foreach (var (index, window) in grid.Index())
        {
            var (hazard, slopes) = (
                likelihood.Cumulative[window.EndDeath] - likelihood.Cumulative[window.FirstDeath],
                influence.BaselineSlopes(window)
            );
            inTheta.Add([.. order.Select((own, k) => slopes[own] / hazard + constant[k])]);
            rows.Add([
                .. Matrix.Apply(fit.Bread, inTheta[^1]),
                .. TimePowers.Unit(index, grid.Length).Select(unit => unit / hazard),
            ]);
        }

        int[] own = [.. Enumerable.Range(0, Terms.Length)];
        var joint = Matrix.Sandwich([.. rows], products);
        foreach (var (row, inherited) in joint.Zip(carried is null ? [] : Matrix.Sandwich([.. inTheta], carried)))
        {
            Vectors.Add(row, 1, inherited);
        }

        return (
            fit.Parameters.Estimates(fit.Theta, fit.Bread) with
            {
                Covariance = Matrix.Select(joint, own),
            },
            new(
                likelihood.Sets.DeathTimes,
                likelihood.Cumulative[1..],
                -Vectors.Dot(constant, fit.Theta),
                Array.ConvertAll(grid, window => window.Landmark),
                joint
            )
        );
    }

    private double[] Placed(double[] theta)
    {
        var placed = new double[likelihood.Size];
        for (var k = 0; k < order.Length; k++)
        {
            placed[order[k]] = theta[k];
        }

        return placed;
    }
}
