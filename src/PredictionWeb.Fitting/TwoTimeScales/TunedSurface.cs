using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Tuning;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// One cause's surface under automatic tuning. Its smoothing and the shrinkage of the covariates' effects are chosen
/// together, by the marginal likelihood.
/// </summary>
internal sealed class TunedSurface
{
    /// <summary>How often the likelihood is approximated anew, and the updates of the penalties on each.</summary>
    private const int Rounds = 2;
    private const int UpdatesPerRound = 12;

    /// <summary>A surface without events is given this many, as by Jeffreys' prior for a rate.</summary>
    private const double AssumedEvents = 0.5;

    private readonly VaryingEffects? varying;
    private readonly SurfaceTerms terms;
    private readonly RidgeLikelihood likelihood;
    private readonly CancellationToken cancellation;

    public TunedSurface(SurfaceLikelihood data, double[] ages, Design design, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        var events = HasEvents(data) ? data.Events : AssumedEventsOver(data.Exposure);
        var logRate = Math.Log(Matrix.Total(events) / Matrix.Total(data.Exposure));
        varying = SurfaceTerms.Varying(design, data.Bins.Axes.Time, events);
        terms = new(data.Bins.Axes, ages, design, varying, logRate);
        likelihood = Penalisable(data);
    }

    /// <summary>The penalised objective at the starting penalties, and the point at which the search starts.</summary>
    public (Func<double[], Objective?> Evaluate, double[] Start) FirstObjective()
    {
        var ridges = terms.Ridges();
        return (point => likelihood.Evaluate(point, ridges), likelihood.Start);
    }

    /// <summary>
    /// A <c>log10Rho</c> or a <c>criterion</c> in the options decides the smoothing along the two axes.
    /// </summary>
    public CauseSurface Fit(TwoTimeScalesOptions options, SaturatedModel saturated)
    {
        var ridges = terms.Ridges();
        if (options.Log10Rho is { } given)
        {
            ridges = WithRho(ridges, given);
        }

        for (var round = 0; round < Rounds; round++)
        {
            likelihood.Maximise(ridges, likelihood.Latest, RidgeLikelihood.RoughTolerance, cancellation);
            ridges = likelihood.Choose(ridges, UpdatesPerRound, cancellation);
        }

        SurfaceFit FitAt(double[] log10Rho, double[] start) => FitAtRho(ridges, log10Rho, start, saturated);
        var fit = options is { Log10Rho: null, Criterion: { } criterion }
            ? new SmoothingSearch(FitAt, criterion, likelihood.Latest).Run()
            : FitAt(options.Log10Rho ?? Log10RhoOf(ridges), likelihood.Latest);
        return Result(fit, WithRho(ridges, fit.Smoothing.Log10Rho));
    }

    private static bool HasEvents(SurfaceLikelihood data) => Matrix.Total(data.Events) > 0;

    private static double[][] AssumedEventsOver(double[][] exposure)
    {
        var events = Matrix.Zero(exposure.Length, exposure[0].Length);
        Matrix.Add(events, AssumedEvents / Matrix.Total(exposure), exposure);
        return events;
    }

    private static double[] Log10RhoOf(Ridge[] ridges) =>
        [Math.Log10(ridges[PenalisedSurface.AgeAxis].Lambda), Math.Log10(ridges[PenalisedSurface.TimeAxis].Lambda)];

    private static Ridge[] WithRho(Ridge[] ridges, double[] log10Rho)
    {
        var smoothing = ridges.Zip(log10Rho, (ridge, exponent) => new Ridge(ridge.Weights, Math.Pow(10, exponent)));
        return [.. smoothing, .. ridges.Skip(log10Rho.Length)];
    }

    private RidgeLikelihood Penalisable(SurfaceLikelihood data)
    {
        Func<double[], Objective> evaluate = varying is null
            ? data.Evaluate
            : new VaryingLikelihood(data, varying).Evaluate;
        var size = terms.Terms[0].Direction.Length;
        var assumed = HasEvents(data) ? new double[size] : data.Basis.Project(AssumedEventsOver(data.Exposure), size);

        Objective Completed(double[] theta)
        {
            var objective = evaluate(theta);
            Vectors.Add(objective.Gradient, 1, assumed);
            var value = objective.Value + Vectors.Dot(assumed, theta);
            return new(value, objective.Gradient, Symmetric(objective.Information));
        }

        return new(Completed, terms.Terms);
    }

    private static double[][] Symmetric(double[][] lower)
    {
        var square = Matrix.Zero(lower.Length, lower.Length);
        Matrix.Add(square, 1, lower);
        return Matrix.Mirrored(square);
    }

    private SurfaceFit FitAtRho(Ridge[] chosen, double[] log10Rho, double[] start, SaturatedModel saturated)
    {
        var ridges = WithRho(chosen, log10Rho);
        var maximum = likelihood.Maximise(ridges, start, RidgeLikelihood.FinalTolerance, cancellation);
        var effectiveDimension = RidgeLikelihood.EffectiveShares(ridges, maximum.Information).Sum();
        var roughness = RidgeLikelihood.Roughness(ridges, maximum.Point);
        return new(maximum, saturated.Judge(maximum.Value, roughness, effectiveDimension, log10Rho));
    }

    private CauseSurface Result(SurfaceFit fit, Ridge[] ridges)
    {
        var (point, _, information) = fit.Maximum;

        double[] Refit(SurfaceLikelihood resampled)
        {
            var refitted = Penalisable(resampled).Maximise(ridges, point, CauseSurface.RefitTolerance, cancellation);
            return likelihood.Theta(refitted.Point);
        }

        return new(likelihood.Theta(point), likelihood.InTheta(information.Inverse()), fit.Smoothing, Refit)
        {
            Varying = varying,
            Penalties = likelihood.Describe(ridges, information),
        };
    }
}
