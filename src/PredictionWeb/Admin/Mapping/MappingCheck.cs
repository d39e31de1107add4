using PredictionWeb.Charts;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>What a recipe makes of a table, before any model. If only a covariate is at fault, the outcome is still shown.</summary>
public sealed record MappingCheck(
    string? Problem,
    CohortSummary? Summary = null,
    Outcome? Outcome = null,
    Chart? Incidence = null,
    IReadOnlyList<Notice>? Notices = null
)
{
    private const int Points = 200;

    public static MappingCheck Of(Table table, Recipe recipe)
    {
        try
        {
            var study = Study.Read(
                table,
                RecipeCheck.Checked(recipe with { Models = [], Effect = null, Validation = null })
            );
            return new(null, study.Summary(), study.Cohort.Outcome, Observed(study.Cohort), study.Notices);
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            return recipe.Covariates.Length > 0 && Of(table, recipe with { Covariates = [] }) is var plain
                ? plain with
                {
                    Problem = plain.Problem ?? refusal.Message,
                }
                : new(refusal.Message);
        }
    }

    private static LineChart Observed(Cohort cohort)
    {
        double[] times =
        [
            .. Enumerable.Range(0, Points + 1).Select(point => cohort.SupportedFollowUp * point / Points),
        ];
        var curves = AalenJohansen.Incidence(cohort.Time, cohort.Cause, cohort.Outcome.Causes.Length, times);
        return new()
        {
            Title = "Observed cumulative incidence",
            XLabel = "Years of follow-up",
            YLabel = "Patients with the event",
            Percent = true,
            Series =
            [
                .. cohort.Outcome.Causes.Select(
                    (cause, k) =>
                        new Series(
                            Prose.Capitalised(cause.Label),
                            curves[k],
                            Palette.Cause(k),
                            (Stroke)(k % 4),
                            Joining.Steps
                        )
                ),
            ],
        };
    }
}
