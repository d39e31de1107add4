using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>Cause-specific hazards as P-spline surfaces over age at diagnosis and time since then (Carollo et al.).</summary>
internal static class TwoTimeScalesFitter
{
    public static ModelFit Fit(Cohort cohort, TwoTimeScalesOptions options, FitContext context)
    {
        options.RequireWithin(context.Limits);
        var axes = SurfaceAxes.Of(cohort, options, context.Limits);
        var strata = Stratum.Split(cohort, options.Strata, context.Limits);
        var notices = new List<Notice>();
        var fits = strata
            .Select(
                (stratum, number) =>
                    FitStratum(
                        strata.Length == 1 ? cohort : cohort.Select(stratum.Positions),
                        stratum,
                        number,
                        axes,
                        options,
                        notices,
                        context.Part(
                            (double)number / strata.Length,
                            (number + 1.0) / strata.Length,
                            stratum.Name.Length == 0 ? "surfaces" : stratum.Name
                        )
                    )
            )
            .ToList();
        if (axes.OpenFrom is { } from)
        {
            notices.Add(
                new(
                    Notice.Ungrouped,
                    $"The {Prose.Count(cohort[options.Age].Open!.Count(open => open), "patient")} aged {Prose.Number(from)}+ were spread over "
                        + $"the ages up to {Prose.Number(axes.Age.To)} by the composite link model. Results at those ages rest on that estimate."
                )
            );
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
        return new(
            model,
            options with
            {
                AgeAxis = SurfaceAxes.Describe(axes.Age),
                TimeAxis = SurfaceAxes.Describe(axes.Time),
            },
            notices
        )
        {
            Smoothing = fits.SelectMany(
                    (fit, stratum) => fit.Smoothing.Select((own, cause) => (model.SurfaceName(stratum, cause), own))
                )
                .ToDictionary(),
        };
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
            throw new RefusalException(
                within.Length == 0
                    ? refusal.Message
                    : $"{within}{refusal.Message} Each stratum is fitted alone, so it may help to drop 'strata'."
            );
        }
        catch (NoMaximumException)
        {
            throw new RefusalException(
                $"{within}The open age group cannot be ungrouped: the fit did not converge. Merge rare causes, or drop 'strata'."
            );
        }
    }
}
