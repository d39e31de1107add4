using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// A table read by a recipe: a cohort for each outcome, the covariates' coding, and an account of every row.
/// </summary>
public sealed class Study
{
    private readonly StudyRecords records;
    private readonly bool isCoded;
    private readonly Dictionary<OutcomeRecipe, Cohort> cohorts = new(ReferenceEqualityComparer.Instance);
    private readonly List<Notice> notices;

    private Study(Recipe recipe, StudyRecords records, bool isCoded, Func<int, bool>? keep)
    {
        Recipe = recipe;
        this.records = records;
        this.isCoded = isCoded;
        notices = [.. records.Account.Notices];

        var main = Build(records.Outcomes[0], keep);
        var mayRepeatUnnoticed = recipe.Patient is null && !notices.Exists(IsAboutRepeats);
        if (mayRepeatUnnoticed)
        {
            notices.AddRange(RepeatedPatients.Doubled(main));
        }

        notices.AddRange(CovariateCoding.ImputedValues(main));
        Cohort = isCoded ? main.Coded(main.Covariates) : CovariateCoding.Derive(main, recipe, notices);
        foreach (var outcome in records.Outcomes.Skip(1))
        {
            cohorts[outcome.Recipe] = Build(outcome, keep).Coded(Cohort.Covariates);
        }
    }

    public Recipe Recipe { get; }

    /// <summary>
    /// The cohort of the recipe's own outcome. Its <see cref="Cohort.Row"/> are rows of the table; of a patient with
    /// several rows, the first.
    /// </summary>
    public Cohort Cohort { get; }

    public IReadOnlyList<Notice> Notices => notices;

    /// <summary>
    /// Reads the rows. The coding (levels, knots, averages) is drawn from them, unless <paramref name="coding"/> gives
    /// that of an existing calculator; then the recipe's covariates only say where in the file to look.
    /// </summary>
    public static Study Read(Table table, Recipe recipe, IReadOnlyList<Covariate>? coding = null)
    {
        var study = new Study(recipe, StudyReader.Read(table, recipe, coding), isCoded: coding is not null, keep: null);
        study.notices.AddRange(LeakCheck.Notices(study));
        return study;
    }

    public Cohort CohortOf(ModelOptions model) => model.Outcome is null ? Cohort : cohorts[model.Outcome];

    /// <summary>The study of some of the table's rows, with its coding drawn from those rows alone.</summary>
    public Study Restrict(Func<int, bool> keepRow) => new(Recipe, records, isCoded, keepRow);

    /// <summary>Tells for a <see cref="Cohort.Row"/> whether the patient matches a rule.</summary>
    public Func<int, bool> Matching(Rule rule) => new RowRule(rule, records.Account).Matches;

    public CohortSummary Summary()
    {
        var eventsByCause = Cohort
            .Outcome.Causes.Index()
            .ToDictionary(cause => cause.Item.Name, cause => Cohort.Cause.AsSpan().Count(cause.Index + 1));
        var rows = records.Account.Table.RowCount;
        var exclusions = records.Account.Exclusions();
        var mergedRows = rows - exclusions.Sum(exclusion => exclusion.Rows) - records.Outcomes[0].Rows.Length;
        return new(rows, Cohort.Count, eventsByCause)
        {
            Excluded = exclusions,
            MergedRows = mergedRows > 0 ? mergedRows : null,
            EventsByModel = EventsByModel(),
            MedianFollowUp = new CensoringCurve(Cohort.Time, Cohort.Cause, Cohort.Entry).Median,
            WellFollowedUntil = RiskTable.Of(Cohort).WellFollowedUntil,
            Characteristics = [.. Cohort.Variables.Select(CovariateCoding.Describe)],
        };
    }

    private static bool IsAboutRepeats(Notice notice) => notice.Code == Notice.RepeatedPatients;

    /// <summary>The events of each model that has an outcome of its own; null if none has.</summary>
    private Dictionary<string, int>? EventsByModel()
    {
        int Events(OutcomeRecords outcome) => cohorts[outcome.Recipe].Cause.Count(cause => cause > 0);

        var events = records.Outcomes.Skip(1).ToDictionary(outcome => outcome.Model!, Events);
        return events.Count == 0 ? null : events;
    }

    private Cohort Build(OutcomeRecords outcome, Func<int, bool>? keep)
    {
        var followUp = outcome.FollowUp;
        var time = followUp.Time;
        var rows = keep is null ? outcome.Rows : Array.FindAll(outcome.Rows, row => keep(row));
        var zeros = rows.Count(row => time[row] == 0);
        if (zeros == rows.Length)
        {
            throw new RefusalException("No patient has any follow-up. Check the recipe's 'time'.", "outcome.time");
        }

        if (zeros > 0)
        {
            var half = rows.Select(row => time[row]).Where(years => years > 0).Min() / 2;
            time = Array.ConvertAll(time, years => years == 0 ? half : years);
            notices.Add(
                new(
                    Notice.ZeroTime,
                    $"A follow-up of 0, in {Prose.Count(zeros, "row")}, is taken as half the shortest other follow-up: "
                        + $"{Prose.Count(Math.Round(half * TimeReader.DaysPerYear, 2), "day")}.",
                    outcome.Model
                )
            );
        }

        return Cohort.Create(time, followUp.Cause, outcome.Recipe.Describe(), outcome.Variables, rows, followUp.Entry);
    }
}
