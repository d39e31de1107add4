using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>A table read by a recipe: a cohort for each outcome, the covariates' coding, and an account of every row.</summary>
public sealed class Study
{
    private readonly Records records;
    private readonly Dictionary<OutcomeRecipe, Cohort> cohorts = new(ReferenceEqualityComparer.Instance);
    private readonly List<Notice> notices;

    private Study(Recipe recipe, Records records, Func<int, bool>? keep)
    {
        (Recipe, this.records, notices) = (recipe, records, [.. records.Notices]);
        var main = Build(records.Outcomes[0], keep);
        Plausibility.CheckDoubling(main, notices);
        Cohort = records.IsCoded ? main : CovariateCoding.Derive(main, recipe.Covariates, notices);
        foreach (var own in records.Outcomes.Skip(1))
        {
            cohorts[own.Recipe] = Build(own, keep).Coded(Cohort.Covariates);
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
        Array.ForEach([.. recipe.Columns()], name => account.Column(name));
        List<Notice> notices = [.. FileNotices.Of(table.Layout)];
        if (recipe.Exclude is not null)
        {
            Exclude(new(recipe.Exclude, account), account, notices);
        }

        var (time, cause) = FollowUpReader.Read(recipe.Outcome, account);
        var variables = Array.ConvertAll(recipe.Covariates, own =>
            CovariateReader.Read(own, account, coding?.First(covariate => Prose.SameName(covariate.Name, own.Name)))
        );
        List<FollowUp> outcomes = [new(recipe.Outcome, null, time, cause, Used(account, null, notices))];
        foreach (var model in recipe.Models.Where(model => model.Outcome is not null))
        {
            var own = account.Continued();
            (time, cause) = FollowUpReader.Read(model.Outcome!, own);
            outcomes.Add(new(model.Outcome!, model.Name, time, cause, Used(own, model.Name, notices)));
        }

        outcomes.ForEach(own =>
            Plausibility.CheckFollowUp(own.Recipe.Time, own.Time, own.Rows, table, own.Model, notices)
        );
        return new(
            recipe,
            new(table.RowCount, account.Exclusions(), variables, outcomes, coding is not null, notices),
            null
        );
    }

    public Cohort CohortOf(ModelOptions model) => model.Outcome is null ? Cohort : cohorts[model.Outcome];

    /// <summary>The study of some of the table's rows, with its coding drawn from those rows alone.</summary>
    public Study Restrict(Func<int, bool> keepRow) => new(Recipe, records, keepRow);

    public CohortSummary Summary() =>
        new(
            records.Rows,
            Cohort.Count,
            Cohort
                .Outcome.Causes.Index()
                .ToDictionary(cause => cause.Item.Name, cause => Cohort.Cause.AsSpan().Count(cause.Index + 1))
        )
        {
            Excluded = records.Exclusions,
            EventsByModel =
                records.Outcomes.Count == 1
                    ? null
                    : records
                        .Outcomes.Skip(1)
                        .ToDictionary(own => own.Model!, own => cohorts[own.Recipe].Cause.Count(cause => cause > 0)),
            MedianFollowUp = new CensoringCurve(Cohort.Time, Cohort.Cause).Median,
            Characteristics = [.. Cohort.Variables.Select(CovariateCoding.Describe)],
        };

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
        var (rows, left) = (account.UsedRows(), account.Exclusions().Sum(exclusion => exclusion.Rows));
        if (rows.Length == 0)
        {
            throw new RefusalException(
                left == 0
                    ? "The file has a header but no patients. Export it again with its rows."
                    : $"No row can be used. {account.Describe()}. Check the recipe against the file."
            );
        }

        if (left > 0)
        {
            notices.Add(
                new(
                    Notice.RowsExcluded,
                    $"Left out {(model is null ? "" : "a further ")}{Prose.Count(left, "row")} of "
                        + $"{account.Table.RowCount:N0}. {account.Describe()}.",
                    model
                )
            );
        }

        return rows;
    }

    private Cohort Build(FollowUp outcome, Func<int, bool>? keep)
    {
        var (time, rows) = (outcome.Time, keep is null ? outcome.Rows : Array.FindAll(outcome.Rows, row => keep(row)));
        var zeros = rows.Count(row => time[row] == 0);
        if (zeros == rows.Length)
        {
            throw new RefusalException("No patient has any follow-up. Check the recipe's 'time'.", "outcome.time");
        }

        if (zeros > 0)
        {
            var half = rows.Select(row => time[row]).Where(own => own > 0).Min() / 2;
            time = Array.ConvertAll(time, own => own == 0 ? half : own);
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
