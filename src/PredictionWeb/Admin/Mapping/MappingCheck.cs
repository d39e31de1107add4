using PredictionWeb.Charts;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>
/// What a recipe reads from a table, before any model is fitted. If only a covariate is at fault, the outcome is
/// still described.
/// </summary>
public sealed record MappingCheck(
    string? Problem,
    CohortSummary? Summary = null,
    Outcome? Outcome = null,
    Chart? Incidence = null,
    IReadOnlyList<Notice>? Notices = null
)
{
    private const int TimeSteps = 200;

    private static readonly Stroke[] Strokes = Enum.GetValues<Stroke>();

    public static MappingCheck Of(Table table, Recipe recipe)
    {
        try
        {
            var mappingOnly = recipe with { Models = [], Effect = null, Validation = null };
            var study = Study.Read(table, RecipeCheck.Checked(mappingOnly));
            return new(null, study.Summary(), study.Cohort.Outcome, ObservedIncidence(study.Cohort), study.Notices);
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            if (recipe.Covariates.Length == 0)
            {
                return new(refusal.Message);
            }

            var outcomeOnly = Of(table, recipe with { Covariates = [] });
            return outcomeOnly with { Problem = outcomeOnly.Problem ?? refusal.Message };
        }
    }

    private static LineChart ObservedIncidence(Cohort cohort)
    {
        var causes = cohort.Outcome.Causes;
        var times = Enumerable.Range(0, TimeSteps + 1).Select(step => cohort.SupportedFollowUp * step / TimeSteps);
        var curves = AalenJohansen.Incidence(cohort.Time, cohort.Cause, causes.Length, times.ToArray());

        Series SeriesOf(Cause cause, int index)
        {
            var stroke = Strokes[index % Strokes.Length];
            return new(Prose.Capitalised(cause.Label), curves[index], Palette.Cause(index), stroke, Joining.Steps);
        }

        return new()
        {
            Title = "Observed cumulative incidence",
            XLabel = "Years of follow-up",
            YLabel = "Patients with the event",
            Percent = true,
            Series = [.. causes.Select(SeriesOf)],
        };
    }
}
