using System.Globalization;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>The surfaces of all causes within one stratum, with their bootstrap.</summary>
public sealed class StratumFitter(Cohort cohort, SurfaceAxes axes, TwoTimeScalesOptions options, FitContext context)
{
    /// <summary>The penalties leave a plane with a twist free, so even the smoothest surface has four parameters.</summary>
    private const int Unpenalised = 4;

    private const double Tolerance = 1e-10;

    private readonly Design design = Design.Of(cohort, options.Covariates, context.Limits);
    private readonly BinnedCohort bins = new(cohort, cohort[options.Age], axes);
    private readonly TensorBasis basis = new(axes.Age, axes.Time);

    private int Causes => cohort.Outcome.Causes.Length;

    public (SurfaceStratum Surfaces, Smoothing[] Smoothing) Fit(Stratum stratum, int number, List<Notice> notices)
    {
        for (var cause = 1; cause <= Causes; cause++)
        {
            var what =
                EventChecks.Describe(cohort, cause)
                + (stratum.Name.Length == 0 ? "" : $" in {Prose.Quote(stratum.Name)}");
            EventChecks.RequireEnough(bins.Had(cause), Unpenalised + design.Width, what, notices);
            EventChecks.RequireInEveryGroup(design.Variables, bins.Had(cause), what);
        }

        context.Report(0, "smoothing");
        var everyone = Vectors.Filled(cohort.Count, 1);
        var shares = Ungroup(everyone, null);
        var likelihoods = Likelihoods(everyone, shares);
        var fits = Cores.Map(Causes, k => FitCause(likelihoods[k], k + 1));
        var resamples = Bootstrap(shares, fits, number, notices);

        var toUser = ToUser();
        var terms = TwoTimeScalesModel.Terms(axes.Age, axes.Time, design.Terms);
        HazardSurface Surface(SurfaceFit fit, int k) =>
            new(
                fit.Smoothing.Log10Rho,
                design.Width == 0
                    ? new(terms, fit.Maximum.Point) { Covariance = fit.Maximum.Information.Inverse() }
                    : new Parameterisation(terms, toUser).Estimates(
                        fit.Maximum.Point,
                        fit.Maximum.Information.Inverse()
                    ),
                resamples?.Select(draw => Array.ConvertAll(Matrix.Apply(toUser, draw[k]), Rounded)).ToArray()
            );
        return (
            new(
                stratum.Name,
                stratum.Groups,
                Reached(bins.Exposure(everyone), likelihoods[0].Exposure),
                [.. fits.Select(Surface)]
            ),
            Array.ConvertAll(fits, fit => fit.Smoothing)
        );
    }

    /// <summary>Seven digits are far finer than the bootstrap's own noise, and halve the file.</summary>
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The shares of the exposure, then of each cause's events.</summary>
    private Ungrouping?[] Ungroup(double[] weights, Ungrouping?[]? earlier)
    {
        if (axes.OpenFrom is null)
        {
            return new Ungrouping?[Causes + 1];
        }

        var recorded = bins.Exposure(weights);
        var shares = Ungrouping.Of(recorded, null, axes, basis, earlier?[0], context.Cancellation);
        var exposure = Ungrouping.Spread(recorded, shares);
        return
        [
            shares,
            .. Cores.Map(Causes, k =>
                Ungrouping.Of(bins.Events(k + 1, weights), exposure, axes, basis, earlier?[k + 1], context.Cancellation)
            ),
        ];
    }

    private SurfaceLikelihood[] Likelihoods(double[] weights, Ungrouping?[] shares) =>
        [
            .. Enumerable
                .Range(1, Causes)
                .Select(cause => new SurfaceLikelihood(
                    bins,
                    basis,
                    design.Columns,
                    weights,
                    cause,
                    shares[0],
                    shares[cause]
                )),
        ];

    private SurfaceFit FitCause(SurfaceLikelihood likelihood, int cause)
    {
        var cells = likelihood
            .Exposure.Zip(likelihood.Events)
            .SelectMany(row => row.First.Zip(row.Second))
            .Where(cell => cell.First > 0)
            .ToList();
        var (count, saturated) =
            design.Width > 0
                ? bins.ByPattern(cause, design.Variables)
                : (cells.Count, cells.Sum(cell => PenalisedSurface.Saturated(cell.Second, cell.First)));
        var surface = new PenalisedSurface(basis, likelihood.Evaluate, count, saturated, Tolerance);
        try
        {
            return options.Log10Rho is { } given
                ? surface.Fit(given, likelihood.Start(), context.Cancellation)
                : surface.Choose(options.Criterion, likelihood.Start(), context.Cancellation);
        }
        catch (NoMaximumException failure)
        {
            var culprit = failure.Culprit(index => index >= basis.Size) - basis.Size;
            if (culprit >= 0 && cohort[options.Age].Covariate is { Cuts: null, Knots: null })
            {
                // The surface holds a slope in age, so this refuses a covariate that only repeats age.
                Design.Of(cohort, [options.Age, .. options.Covariates], context.Limits);
            }

            throw culprit >= 0
                ? new NoMaximumException(culprit).Refusal(design.Terms, "drop 'strata'")
                : new RefusalException(
                    $"The fit did not converge: the {EventChecks.Describe(cohort, cause)} cover too few ages and times for a surface. "
                        + "Merge that cause with another, drop 'strata', raise 'log10Rho', or use another method."
                );
        }
    }

    /// <summary>Refits to resampled patients at the chosen smoothing, ungrouping included, as <c>[draw][cause]</c>.</summary>
    private double[][][]? Bootstrap(Ungrouping?[] shares, SurfaceFit[] fits, int stratum, List<Notice> notices)
    {
        var done = 0;
        double[][][] draws =
        [
            .. Cores
                .Map(options.Bootstrap, draw =>
                {
                    context.Report((double)Interlocked.Increment(ref done) / options.Bootstrap, "bootstrap");
                    return Refit(new(options.Seed, ((long)stratum << 32) + draw), shares, fits);
                })
                .OfType<double[][]>(),
        ];
        if (draws.Length < 0.95 * options.Bootstrap)
        {
            throw new RefusalException(
                $"Only {draws.Length} of {options.Bootstrap} bootstrap refits converged, so the events are too few to resample. Set 'bootstrap' to 0, or simplify the model."
            );
        }

        if (draws.Length < options.Bootstrap)
        {
            notices.Add(
                new(
                    Notice.FewEvents,
                    $"{options.Bootstrap - draws.Length} of {options.Bootstrap} bootstrap refits did not converge and are left out, "
                        + "so the intervals are a little too narrow. Use fewer covariates or strata."
                )
            );
        }

        return options.Bootstrap == 0 ? null : draws;
    }

    private double[][]? Refit(SeededRandom random, Ungrouping?[] shares, SurfaceFit[] fits)
    {
        var weights = new double[cohort.Count];
        for (var i = 0; i < weights.Length; i++)
        {
            weights[random.Next(weights.Length)]++;
        }

        try
        {
            return
            [
                .. Likelihoods(weights, Ungroup(weights, shares))
                    .Zip(fits, (likelihood, fit) =>
                        new PenalisedSurface(basis, likelihood.Evaluate, 0, 0, tolerance: 1e-6)
                            .Maximise(fit.Smoothing.Log10Rho, fit.Maximum.Point, context.Cancellation)
                            .Point
                    ),
            ];
        }
        catch (NoMaximumException)
        {
            return null;
        }
    }

    /// <summary>B-splines sum to 1, so the centring of the covariates goes into every spline coefficient alike.</summary>
    private double[][] ToUser()
    {
        var matrix = Matrix.Identity(basis.Size + design.Width);
        foreach (var (index, column) in design.Standard.Index())
        {
            Array.ForEach(matrix[..basis.Size], row => row[basis.Size + index] = -column.Mean / column.Scale);
            matrix[basis.Size + index][basis.Size + index] = 1 / column.Scale;
        }

        return matrix;
    }

    /// <summary>A bin of the open group counts as reached where it was given half a patient.</summary>
    private double[] Reached(double[][] recorded, double[][] spread) =>
        [
            .. spread.Select(
                (row, age) =>
                    axes.Time.Edge(
                        1
                            + Math.Max(
                                Array.FindLastIndex(recorded[age], years => years > 0),
                                Array.FindLastIndex(row, years => years >= axes.Time.Step / 2)
                            )
                    )
            ),
        ];
}
