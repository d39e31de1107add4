using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// A table read by a recipe: a cohort for each outcome, the covariates' coding, and an account of every row.
/// </summary>
public sealed class Study
{
    private readonly Records records;
    private readonly Dictionary<OutcomeRecipe, Cohort> cohorts = new(ReferenceEqualityComparer.Instance);
    private readonly List<Notice> notices;

    private Study(Recipe recipe, Records records, Func<int, bool>? keep)
    {
        Recipe = recipe;
        this.records = records;
        notices = [.. records.Notices];

        var main = Build(records.Outcomes[0], keep);
        Plausibility.CheckDoubling(main, notices);
        notices.AddRange(CovariateCoding.ImputedValues(main));
        Cohort = records.IsCoded ? main.Coded(main.Covariates) : CovariateCoding.Derive(main, recipe, notices);
        foreach (var outcome in records.Outcomes.Skip(1))
        {
            cohorts[outcome.Recipe] = Build(outcome, keep).Coded(Cohort.Covariates);
        }
    }

    public Recipe Recipe { get; }

    /// <summary>The cohort of the recipe's own outcome. Its <see cref="Cohort.Row"/> are rows of the table.</summary>
    public Cohort Cohort { get; }

    public IReadOnlyList<Notice> Notices => notices;

    /// <summary>
    /// Reads the rows. The coding (levels, knots, averages) is drawn from them, unless <paramref name="coding"/> gives
    /// that of an existing calculator; then the recipe's covariates only say where in the file to look.
    /// </summary>
    public static Study Read(Table table, Recipe recipe, IReadOnlyList<Covariate>? coding = null)
    {
        var account = new RowAccount(table);
        RequireColumns(recipe, account);
        List<Notice> notices = [.. FileNotices.Of(table.Layout)];
        if (recipe.Exclude is not null)
        {
            Exclude(new(recipe.Exclude, account), account, notices);
        }

        var (time, cause) = FollowUpReader.Read(recipe.Outcome, account);
        var variables = Array.ConvertAll(recipe.Covariates, declared =>
            ReadCovariate(declared, account, coding, recipe.Imputes)
        );
        List<FollowUp> outcomes = [new(recipe.Outcome, null, time, cause, Used(account, null, notices))];
        foreach (var model in recipe.Models.Where(model => model.Outcome is not null))
        {
            outcomes.Add(ReadModelOutcome(model, account.Continued(), notices));
        }

        foreach (var outcome in outcomes)
        {
            Plausibility.CheckFollowUp(outcome.Recipe.Time, outcome.Time, outcome.Rows, table, outcome.Model, notices);
        }

        var isCoded = coding is not null;
        var records = new Records(table.RowCount, account.Exclusions(), variables, outcomes, isCoded, notices);
        return new(recipe, records, keep: null);
    }

    public Cohort CohortOf(ModelOptions model) => model.Outcome is null ? Cohort : cohorts[model.Outcome];

    /// <summary>The study of some of the table's rows, with its coding drawn from those rows alone.</summary>
    public Study Restrict(Func<int, bool> keepRow) => new(Recipe, records, keepRow);

    public CohortSummary Summary()
    {
        var eventsByCause = Cohort
            .Outcome.Causes.Index()
            .ToDictionary(cause => cause.Item.Name, cause => Cohort.Cause.AsSpan().Count(cause.Index + 1));
        return new(records.Rows, Cohort.Count, eventsByCause)
        {
            Excluded = records.Exclusions,
            EventsByModel = EventsByModel(),
            MedianFollowUp = new CensoringCurve(Cohort.Time, Cohort.Cause).Median,
            Characteristics = [.. Cohort.Variables.Select(CovariateCoding.Describe)],
        };
    }

    /// <summary>The events of each model that has an outcome of its own; null if none has.</summary>
    private Dictionary<string, int>? EventsByModel()
    {
        int Events(FollowUp outcome) => cohorts[outcome.Recipe].Cause.Count(cause => cause > 0);

        var events = records.Outcomes.Skip(1).ToDictionary(outcome => outcome.Model!, Events);
        return events.Count == 0 ? null : events;
    }

    /// <summary>Refuses a file that lacks a column before any cell is read.</summary>
    private static void RequireColumns(Recipe recipe, RowAccount account)
    {
        foreach (var name in recipe.Columns())
        {
            _ = account.Column(name);
        }
    }

    private static Variable ReadCovariate(
        CovariateRecipe declared,
        RowAccount account,
        IReadOnlyList<Covariate>? coding,
        bool imputes
    )
    {
        var coded = coding?.First(covariate => Prose.SameName(covariate.Name, declared.Name));
        var canBeUnknown = coded is null || coded.Average is not null;
        return CovariateReader.Read(declared, account, coded, keepsGaps: imputes && canBeUnknown);
    }

    private static FollowUp ReadModelOutcome(ModelOptions model, RowAccount account, List<Notice> notices)
    {
        var (time, cause) = FollowUpReader.Read(model.Outcome!, account);
        return new(model.Outcome!, model.Name, time, cause, Used(account, model.Name, notices));
    }

    private static void Exclude(RowRule rule, RowAccount account, List<Notice> notices)
    {
        var columns = string.Join(" and ", rule.Columns.Select(column => column.Name));
        foreach (var row in Enumerable.Range(0, account.Table.RowCount).Where(rule.Matches))
        {
            account.LeaveOut(row, "excluded by the recipe", columns);
        }

        if (account.Exclusions().Length == 0)
        {
            notices.Add(
                new(
                    Notice.NothingExcluded,
                    $"The recipe's 'exclude' matches no row. Compare its values with those of {Prose.Quote(columns)}; "
                        + "a row must match in every column named."
                )
            );
        }
    }

    private static int[] Used(RowAccount account, string? model, List<Notice> notices)
    {
        var rows = account.UsedRows();
        var leftOut = account.Exclusions().Sum(exclusion => exclusion.Rows);
        if (rows.Length == 0)
        {
            throw new RefusalException(
                leftOut == 0
                    ? "The file has a header but no patients. Export it again with its rows."
                    : $"No row can be used. {account.Describe()}. Check the recipe against the file."
            );
        }

        if (leftOut > 0)
        {
            notices.Add(
                new(
                    Notice.RowsExcluded,
                    $"Left out {(model is null ? "" : "a further ")}{Prose.Count(leftOut, "row")} of "
                        + $"{account.Table.RowCount:N0}. {account.Describe()}.",
                    model
                )
            );
        }

        return rows;
    }

    private Cohort Build(FollowUp outcome, Func<int, bool>? keep)
    {
        var time = outcome.Time;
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
                        + $"{Prose.Count(Math.Round(half * FollowUpReader.DaysPerYear, 2), "day")}.",
                    outcome.Model
                )
            );
        }

        return Cohort.Create(time, outcome.Cause, outcome.Recipe.Describe(), records.Variables, rows);
    }

    /// <summary>What was read, by row of the table.</summary>
    private sealed record Records(
        int Rows,
        Exclusion[] Exclusions,
        Variable[] Variables,
        List<FollowUp> Outcomes,
        bool IsCoded,
        List<Notice> Notices
    );

    private sealed record FollowUp(OutcomeRecipe Recipe, string? Model, double[] Time, int[] Cause, int[] Rows);
}
