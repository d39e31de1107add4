using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Description;

/// <summary>
/// Cox regressions of each covariate alone and of all together. A covariate without a finite ratio is left out with a
/// notice, so that the others are still described.
/// </summary>
internal sealed class CoxDescription(Cohort cohort, List<Notice> notices, FitContext context)
{
    /// <summary>The ratios, and each covariate's test of proportional hazards.</summary>
    public (CoxRatios Ratios, Dictionary<string, ChiSquaredTest?> Tests) Fit(string[] covariates)
    {
        var alone = new List<KeyValuePair<string, Coefficient>>();
        var usable = new List<string>();
        foreach (var (index, name) in covariates.Index())
        {
            context.Report(index / (covariates.Length + 1.0), "");
            var recorded = Describer.Recorded(cohort, cohort[name]);
            if (TryFit(recorded, [name], $"{Prose.Quote(name)} has no hazard ratio.") is { } fit)
            {
                alone.AddRange(Coefficients(fit));
                usable.Add(name);
            }
        }

        var together =
            usable.Count == 0 ? null : TryFit(cohort, usable, "The covariates could not be fitted together.");
        if (together is null)
        {
            return (new(alone.ToDictionary(), []), []);
        }

        int[] everyColumn = [.. Enumerable.Range(0, together.Design.Width)];
        int[][] tested = [.. usable.Select(together.Design.ColumnsOf), everyColumn];
        var tests = together.Model.Proportionality(together.Maximum, KaplanMeierScale(), tested);
        var ratios = new CoxRatios(alone.ToDictionary(), Coefficients(together).ToDictionary())
        {
            Proportionality = tests[^1],
        };
        return (ratios, usable.Zip(tests).ToDictionary());
    }

    private static IEnumerable<KeyValuePair<string, Coefficient>> Coefficients(CoxFit fit)
    {
        var covariance = fit.Maximum.Information.Inverse();
        foreach (var (column, term) in fit.Design.Terms.Index())
        {
            var scale = fit.Design.Standard[column].Scale;
            yield return new(
                term,
                new(fit.Maximum.Point[column] / scale, Math.Sqrt(covariance[column][column]) / scale)
            );
        }
    }

    private CoxFit? TryFit(Cohort patients, IEnumerable<string> covariates, string failure)
    {
        try
        {
            var design = Design.Of(patients, covariates, context.Limits);
            EventChecks.RequireInEveryGroup(design.Variables, patients.Events(), "events");
            var model = new Cox(new(patients), design.Columns);
            var maximum = NoMaximumException.Refusing(
                () => model.Fit(context.Cancellation),
                design.Terms,
                isBaseline: _ => false,
                "use a cohort with more events"
            );
            return new(design, model, maximum);
        }
        catch (RefusalException refusal)
        {
            notices.Add(new(Notice.NotDescribed, $"{failure} {refusal.Message}"));
            return null;
        }
    }

    /// <summary>1 - S(t-) at each time of an event, where S is the Kaplan-Meier curve.</summary>
    private double[] KaplanMeierScale()
    {
        var table = RiskTable.Of(cohort);
        var eventSteps = Enumerable.Range(0, table.Steps).Where(step => table.Events[step] > 0);
        return [.. eventSteps.Select(step => 1 - table.SurvivalBefore(step))];
    }

    private sealed record CoxFit(Design Design, Cox Model, Maximum Maximum);
}
