using System.Globalization;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>The surfaces of all causes within one stratum, with their bootstrap.</summary>
internal sealed class StratumFitter(
    Cohort cohort,
    Design design,
    SurfaceAxes axes,
    TwoTimeScalesOptions options,
    FitContext context
)
{
    private const double Tolerance = 1e-10;
    private const double LeastShareConverged = 0.95;
    private const int LeastEventsToUngroup = 10;

    private readonly BinnedCohort bins = new(cohort, cohort[options.Age], axes);
    private readonly TensorBasis basis = new(axes.Age, axes.Time);

    private int Causes => cohort.Outcome.Causes.Length;

    public StratumFit Fit(Stratum stratum, int number, List<Notice> notices)
    {
        CheckEvents(stratum, notices);

        context.Report(0, "smoothing");
        var unitWeights = Vectors.Filled(cohort.Count, 1);
        var shares = Ungroup(unitWeights, earlier: null);
        var likelihoods = Likelihoods(unitWeights, shares);
        var fits = Cores.Map(Causes, k => FitCause(likelihoods[k], cause: k + 1));
        var resamples = Bootstrap(shares, fits, number, notices);

        var surfaces = fits.Select((fit, k) => Surface(fit, resamples?.Select(draw => draw[k])));
        var reached = Reached(bins.Exposure(unitWeights), likelihoods[0].Exposure);
        return new(new(stratum.Name, stratum.Groups, reached, [.. surfaces]), fits);
    }

    private void CheckEvents(Stratum stratum, List<Notice> notices)
    {
        var inStratum = stratum.Name.Length == 0 ? "" : $" in {Prose.Quote(stratum.Name)}";
        for (var cause = 1; cause <= Causes; cause++)
        {
            var events = bins.Had(cause);
            var eventsName = EventChecks.Describe(cohort, cause) + inStratum;
            if (options.IsTuned)
            {
                SurfaceEventChecks.NoteShrinkage(design, events, eventsName, notices);
            }
            else
            {
                SurfaceEventChecks.RequireEnough(design, events, eventsName, notices);
            }
        }
    }

    /// <summary>One cause's fit and bootstrap draws, on the user's scale.</summary>
    private HazardSurface Surface(CauseSurface fit, IEnumerable<double[]>? draws)
    {
        var toUser = ToUser(fit.Varying);
        var terms = TwoTimeScalesModel.Terms(axes.Age, axes.Time, design.Terms, fit.Varying);
        var estimates =
            design.Width == 0
                ? new Estimates(terms, fit.Theta) { Covariance = fit.Covariance }
                : new Parameterisation(terms, toUser).Estimates(fit.Theta, fit.Covariance);
        var storedDraws = draws?.Select(theta => Array.ConvertAll(Matrix.Apply(toUser, theta), Rounded));
        return new(fit.Smoothing.Log10Rho, estimates, storedDraws?.ToArray()) { Varying = fit.Varying };
    }

    /// <summary>Seven digits are far finer than the bootstrap's own noise, and halve the file.</summary>
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>In a tuned fit, events that are too few to be ungrouped are spread as the exposure is.</summary>
    private OpenGroupShares Ungroup(double[] weights, OpenGroupShares? earlier)
    {
        if (axes.OpenFrom is null)
        {
            return new(Exposure: null, Events: new Ungrouping?[Causes]);
        }

        var recorded = bins.Exposure(weights);
        var exposureShares = Ungrouping.Of(recorded, null, axes, basis, earlier?.Exposure, context.Cancellation);
        var exposure = Ungrouping.Spread(recorded, exposureShares);
        var eventShares = Cores.Map(Causes, k =>
        {
            var events = bins.Events(cause: k + 1, weights);
            var followedExposure = earlier?.Exposure is not null && earlier.Events[k] == earlier.Exposure;
            var isTooSparse = earlier is null ? Matrix.Total(events) < LeastEventsToUngroup : followedExposure;
            try
            {
                return options.IsTuned && isTooSparse
                    ? exposureShares
                    : Ungrouping.Of(events, exposure, axes, basis, earlier?.Events[k], context.Cancellation);
            }
            catch (NoMaximumException) when (options.IsTuned)
            {
                return exposureShares;
            }
        });
        return new(exposureShares, eventShares);
    }

    private SurfaceLikelihood[] Likelihoods(double[] weights, OpenGroupShares shares)
    {
        SurfaceLikelihood Likelihood(Ungrouping? eventShares, int k) =>
            new(bins, basis, design.Columns, weights, cause: k + 1, shares.Exposure, eventShares);

        return [.. shares.Events.Select(Likelihood)];
    }

    private CauseSurface FitCause(SurfaceLikelihood likelihood, int cause)
    {
        var saturated =
            design.Width > 0
                ? bins.ByPattern(cause, design.Variables)
                : SaturatedModel.OfBins(likelihood.Events, likelihood.Exposure);
        try
        {
            if (!options.IsTuned)
            {
                return FitUntuned(likelihood, saturated);
            }

            var surface = new TunedSurface(likelihood, cohort[options.Age].Values, design, context.Cancellation);
            return surface.Fit(options, saturated);
        }
        catch (NoMaximumException failure)
        {
            throw Refusal(failure, cause);
        }
    }

    private CauseSurface FitUntuned(SurfaceLikelihood likelihood, SaturatedModel saturated)
    {
        var surface = new PenalisedSurface(basis, likelihood.Evaluate, Tolerance);
        var (maximum, smoothing) = options.Log10Rho is { } given
            ? surface.Fit(given, likelihood.Start(), saturated, context.Cancellation)
            : surface.Choose(options.Criterion ?? Criterion.Bic, likelihood.Start(), saturated, context.Cancellation);

        double[] RefitTo(SurfaceLikelihood resampled)
        {
            var resampledSurface = new PenalisedSurface(basis, resampled.Evaluate, CauseSurface.RefitTolerance);
            return resampledSurface.Maximise(smoothing.Log10Rho, maximum.Point, context.Cancellation).Point;
        }

        return new(maximum.Point, maximum.Information.Inverse(), smoothing, RefitTo);
    }

    private RefusalException Refusal(NoMaximumException failure, int cause)
    {
        bool IsBaseline(int coefficient) => coefficient < basis.Size;
        var responsible = failure.Responsible(IsBaseline);
        if (IsBaseline(responsible) || options.IsTuned)
        {
            return new(
                $"The fit did not converge: the {EventChecks.Describe(cohort, cause)} "
                    + "cover too few ages and times for a surface. "
                    + "Merge that cause with another, drop 'strata', raise 'log10Rho', or use another method."
            );
        }

        var ageIsLinear = cohort[options.Age].Covariate is { Cuts: null, Knots: null };
        if (ageIsLinear)
        {
            // The surface holds a slope in age, so this refuses a covariate that only repeats age.
            Design.Of(cohort, [options.Age, .. options.Covariates], context.Limits);
        }

        return NoMaximumException.Refusal(design.Terms[responsible - basis.Size], "drop 'strata'");
    }

    /// <summary>
    /// Refits to resampled patients at the chosen smoothing, ungrouping included, as <c>[draw][cause]</c>.
    /// </summary>
    private double[][][]? Bootstrap(OpenGroupShares shares, CauseSurface[] fits, int stratum, List<Notice> notices)
    {
        if (options.Bootstrap == 0)
        {
            return null;
        }

        var started = 0;
        var attempts = Cores.Map(options.Bootstrap, draw =>
        {
            context.Report((double)Interlocked.Increment(ref started) / options.Bootstrap, "bootstrap");
            var stream = ((long)stratum << 32) + draw;
            return Refit(new SeededRandom(options.Seed, stream), shares, fits);
        });
        double[][][] draws = [.. attempts.OfType<double[][]>()];
        if (draws.Length < LeastShareConverged * options.Bootstrap)
        {
            throw new RefusalException(
                $"Only {draws.Length} of {options.Bootstrap} bootstrap refits converged, "
                    + "so the events are too few to resample. Set 'bootstrap' to 0, or simplify the model."
            );
        }

        var failed = options.Bootstrap - draws.Length;
        if (failed > 0)
        {
            var message =
                $"{failed} of {options.Bootstrap} bootstrap refits did not converge and are left out, "
                + "so the intervals are a little too narrow. Use fewer covariates or strata.";
            notices.Add(new(Notice.FewEvents, message));
        }

        return draws;
    }

    /// <summary>Each cause's coefficients in one resample, or null if a fit does not converge.</summary>
    private double[][]? Refit(SeededRandom random, OpenGroupShares shares, CauseSurface[] fits)
    {
        var weights = new double[cohort.Count];
        for (var i = 0; i < weights.Length; i++)
        {
            weights[random.Next(weights.Length)]++;
        }

        try
        {
            var likelihoods = Likelihoods(weights, Ungroup(weights, shares));
            return [.. likelihoods.Zip(fits, (likelihood, fit) => fit.Refit(likelihood))];
        }
        catch (NoMaximumException)
        {
            return null;
        }
    }

    /// <summary>
    /// The centring of a covariate goes into the splines' coefficients: alike into all for a constant effect, because
    /// B-splines sum to 1, and along the profile for one that changes with time.
    /// </summary>
    private double[][] ToUser(VaryingEffects? varying)
    {
        var constant = Vectors.Filled(basis.TimeSplines, 1);
        var mainEffects = design.Standard.Select(column => (column, constant));
        var varyingEffects = varying?.Columns.Select(column => (design.Standard[column], varying.Profile));
        (StandardColumn Column, double[] Profile)[] effects = [.. mainEffects, .. varyingEffects ?? []];

        var matrix = Matrix.Identity(basis.Size + effects.Length);
        foreach (var (index, (column, profile)) in effects.Index())
        {
            var term = basis.Size + index;
            for (var spline = 0; spline < basis.Size; spline++)
            {
                matrix[spline][term] = -column.Mean / column.Scale * profile[spline % basis.TimeSplines];
            }

            matrix[term][term] = 1 / column.Scale;
        }

        return matrix;
    }

    /// <summary>
    /// The end of follow-up in each age bin. A bin of the open group counts as reached where it was given half a
    /// patient.
    /// </summary>
    private double[] Reached(double[][] recorded, double[][] ungrouped)
    {
        var halfPatient = axes.Time.Step / 2;
        var reached = new double[ungrouped.Length];
        for (var age = 0; age < reached.Length; age++)
        {
            var lastRecorded = Array.FindLastIndex(recorded[age], years => years > 0);
            var lastUngrouped = Array.FindLastIndex(ungrouped[age], years => years >= halfPatient);
            reached[age] = axes.Time.Edge(Math.Max(lastRecorded, lastUngrouped) + 1);
        }

        return reached;
    }

    /// <summary>How the open age group's exposure, and its events of each cause, are shared among ages.</summary>
    private sealed record OpenGroupShares(Ungrouping? Exposure, Ungrouping?[] Events);
}

/// <summary>One stratum's stored surfaces, and the fit of each cause.</summary>
internal sealed record StratumFit(SurfaceStratum Surfaces, CauseSurface[] Causes);
