using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// Cause-specific hazards as P-spline surfaces over age at diagnosis and time since then (Carollo et al.).
/// </summary>
internal static class TwoTimeScalesFitter
{
    public static ModelFit Fit(Cohort cohort, TwoTimeScalesOptions options, FitContext context)
    {
        options.RequireWithin(context.Limits);
        var axes = SurfaceAxes.Of(cohort, options, context.Limits);
        var strata = Stratum.Split(cohort, options.Strata, context.Limits);
        var notices = new List<Notice>();
        var fits = new List<(SurfaceStratum Surfaces, Smoothing[] Smoothing)>();
        foreach (var (number, stratum) in strata.Index())
        {
            var patients = strata.Length == 1 ? cohort : cohort.Select(stratum.Positions);
            var step = stratum.Name.Length == 0 ? "surfaces" : stratum.Name;
            var part = context.Part((double)number / strata.Length, (number + 1.0) / strata.Length, step);
            fits.Add(FitStratum(patients, stratum, number, axes, options, notices, part));
        }

        if (axes.OpenFrom is { } openFrom)
        {
            var inOpenGroup = cohort[options.Age].Open!.Count(isOpen => isOpen);
            var message =
                $"The {Prose.Count(inOpenGroup, "patient")} aged {Prose.Number(openFrom)}+ were spread over "
                + $"the ages up to {Prose.Number(axes.Age.To)} by the composite link model. "
                + "Results at those ages depend on that estimate.";
            notices.Add(new(Notice.Ungrouped, message));
        }

        var model = new TwoTimeScalesModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(0, Math.Min(axes.Time.To, cohort.LongestFollowUp)),
            Age = options.Age,
            AgeShift = axes.AgeShift,
            AgeAxis = axes.Age,
            TimeAxis = axes.Time,
            StratifiedBy = options.Strata,
            Strata = [.. fits.Select(fit => fit.Surfaces)],
        };
        var smoothingBySurface = new Dictionary<string, Smoothing>();
        foreach (var (stratum, fit) in fits.Index())
        {
            foreach (var (cause, smoothing) in fit.Smoothing.Index())
            {
                smoothingBySurface.Add(model.SurfaceName(stratum, cause), smoothing);
            }
        }

        var completed = options with
        {
            AgeAxis = SurfaceAxes.Describe(axes.Age),
            TimeAxis = SurfaceAxes.Describe(axes.Time),
        };
        return new(model, completed, notices) { Smoothing = smoothingBySurface };
    }

    private static (SurfaceStratum Surfaces, Smoothing[] Smoothing) FitStratum(
        Cohort cohort,
        Stratum stratum,
        int number,
        SurfaceAxes axes,
        TwoTimeScalesOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        var within = stratum.Name.Length == 0 ? "" : $"Within {Prose.Quote(stratum.Name)}: ";
        try
        {
            return new StratumFitter(cohort, axes, options, context).Fit(stratum, number, notices);
        }
        catch (RefusalException refusal)
        {
            var advice = within.Length == 0 ? "" : " Each stratum is fitted alone, so it may help to drop 'strata'.";
            throw new RefusalException(within + refusal.Message + advice);
        }
        catch (NoMaximumException)
        {
            throw new RefusalException(
                $"{within}The open age group cannot be ungrouped: the fit did not converge. "
                    + "Merge rare causes, or drop 'strata'."
            );
        }
    }
}
