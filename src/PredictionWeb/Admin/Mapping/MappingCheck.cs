using PredictionWeb.Charts;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>What a recipe reads from a table, before any model is fitted.</summary>
public sealed record MappingCheck
{
    /// <summary>Why the job would be refused.</summary>
    public string? Problem { get; init; }

    /// <summary>The patients of each outcome. If only a covariate is at fault, they are still given.</summary>
    public IReadOnlyList<ObservedOutcome> Outcomes { get; init; } = [];

    public IReadOnlyList<Notice> Notices { get; init; } = [];

    /// <summary>The patients and events at each level, for each covariate that has levels.</summary>
    public Dictionary<string, LevelCount[]> Levels { get; init; } = [];

    public static MappingCheck Of(Table table, Recipe recipe)
    {
        try
        {
            var mappingOnly = recipe with { Models = [], Effect = null, Validation = null };
            var study = Study.Read(table, RecipeCheck.Checked(mappingOnly));
            return Of([study], study.Notices);
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            if (recipe.Covariates.Length == 0)
            {
                return new() { Problem = refusal.Message };
            }

            var outcomeOnly = Of(table, recipe with { Covariates = [] });
            return outcomeOnly with { Problem = outcomeOnly.Problem ?? refusal.Message };
        }
    }

    public static MappingCheck Of(IReadOnlyList<Study> studies, IReadOnlyList<Notice> notices) =>
        new()
        {
            Outcomes = [.. studies.Select(ObservedOutcome.Of)],
            Notices = notices,
            Levels = CountLevels(studies[0].Cohort),
        };

    private static Dictionary<string, LevelCount[]> CountLevels(Cohort cohort)
    {
        var hadEvent = cohort.Events();
        var levels = new Dictionary<string, LevelCount[]>();
        foreach (var variable in cohort.Variables.Where(variable => !variable.Covariate.Onset))
        {
            if (variable.Covariate.Groups() is { } groups)
            {
                var patients = variable.GroupCounts();
                var events = variable.GroupCounts(hadEvent);
                var counts = groups.Select((level, index) => new LevelCount(level, patients[index], events[index]));
                levels[variable.Covariate.Name] = [.. counts];
            }
        }

        return levels;
    }
}

public sealed record LevelCount(string Level, int Patients, int Events);

/// <summary>The counts of one outcome, and its observed curves.</summary>
public sealed record ObservedOutcome(CohortSummary Summary, Outcome Outcome, Chart Incidence)
{
    private const int TimeSteps = 200;

    private static readonly Stroke[] Strokes = Enum.GetValues<Stroke>();

    public static ObservedOutcome Of(Study study) => new(study.Summary(), study.Cohort.Outcome, ChartOf(study.Cohort));

    private static LineChart ChartOf(Cohort cohort)
    {
        var causes = cohort.Outcome.Causes;
        var times = Enumerable.Range(0, TimeSteps + 1).Select(step => cohort.SupportedFollowUp * step / TimeSteps);
        var curves = AalenJohansen.Incidence(cohort, [.. times]);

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
