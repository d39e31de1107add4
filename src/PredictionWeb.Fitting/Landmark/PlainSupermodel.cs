using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>The supermodel by maximum partial likelihood, with or without backward selection.</summary>
internal static class PlainSupermodel
{
    private const double SignificanceLevel = 0.05;

    public static SupermodelFit Fit(
        Supermodel supermodel,
        Selection selection,
        List<Notice> notices,
        FitContext context
    )
    {
        var deaths = supermodel.Likelihood.Deaths;
        LandmarkTimes.RequireEvents(supermodel.Likelihood.Sets, deaths.Cause);
        EventChecks.RequireEnough(deaths.Died, supermodel.Terms.Length, deaths.Description, notices);
        EventChecks.RequireInEveryGroup(supermodel.Design.Variables, deaths.BySpell(), deaths.Description);
        var parameters = supermodel.Parameters.Without(UndeterminedOnsetTerms(supermodel, notices));
        var fit = supermodel.Maximise(parameters, new double[supermodel.Terms.Length], context.Cancellation);
        return selection == Selection.Backward ? SelectInteractions(supermodel, fit, context) : fit;
    }

    /// <summary>
    /// Nobody has had an onset at the earliest landmarks, so its effect is known at fewer landmarks than the others'.
    /// Its polynomial in r gets no more coefficients than there are such landmarks.
    /// </summary>
    private static List<int> UndeterminedOnsetTerms(Supermodel supermodel, List<Notice> notices)
    {
        var deaths = supermodel.Likelihood.Deaths;
        var terms = new List<int>();
        foreach (var onset in supermodel.Design.Variables.Where(variable => variable.Covariate.Onset))
        {
            var landmarks = deaths.LandmarksAmong(spell => onset.Values[spell] > 0);
            if (landmarks > supermodel.Degree)
            {
                continue;
            }

            var columns = supermodel.Design.ColumnsOf(onset.Covariate.Name);
            for (var power = landmarks; power <= supermodel.Degree; power++)
            {
                terms.AddRange(supermodel.AtPower(columns, power));
            }

            var message =
                $"Patients with {Prose.Quote(onset.Covariate.Name)} have {deaths.Description} "
                + $"at only {Prose.Count(landmarks, "landmark")}, so its effect has fewer terms in s than the others. "
                + "More 'landmarks' would show how it changes.";
            notices.Add(new(Notice.FewEvents, message));
        }

        return terms;
    }

    /// <summary>
    /// Robust Wald tests on whole covariates: first the r² terms, then the r terms of covariates that lost r².
    /// </summary>
    private static SupermodelFit SelectInteractions(Supermodel supermodel, SupermodelFit fit, FitContext context)
    {
        var design = supermodel.Design;
        var candidates = design.Variables.Select(variable => design.ColumnsOf(variable.Covariate.Name)).ToList();
        var estimates = supermodel.Estimates(fit);
        var mostRounds = TimePowers.MaxDegree * candidates.Count;
        var round = 0.0;
        for (var power = supermodel.Degree; power > 0; power--)
        {
            int[] AtPower(int[] columns) => supermodel.AtPower(columns, power);
            bool IsAbsent(int[] columns) => estimates.Dropped?.Contains(supermodel.Terms[AtPower(columns)[0]]) == true;
            double P(int[] columns) => Wald.P(estimates.Values, estimates.Covariance!, AtPower(columns));
            var dropped = candidates.FindAll(IsAbsent);
            candidates.RemoveAll(IsAbsent);
            while (candidates.MaxBy(P) is { } weakest && P(weakest) >= SignificanceLevel)
            {
                round++;
                context.Report(round / mostRounds, "selecting terms");
                fit = supermodel.Maximise(fit.Parameters.Without(AtPower(weakest)), fit.Theta, context.Cancellation);
                estimates = supermodel.Estimates(fit);
                candidates.Remove(weakest);
                dropped.Add(weakest);
            }

            candidates = dropped;
        }

        return fit;
    }
}
