using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>What was read from a table, by row.</summary>
/// <param name="Account">The account of the recipe's outcome. Its columns have one cell for each patient.</param>
/// <param name="Outcomes">The recipe's outcome, then those that models have of their own.</param>
internal sealed record StudyRecords(RowAccount Account, List<OutcomeRecords> Outcomes);

/// <param name="Recipe">How the outcome was read.</param>
/// <param name="Model">The model whose outcome it is; null for that of the recipe.</param>
/// <param name="FollowUp">The outcome of every row.</param>
/// <param name="Variables">
/// The covariates of every row, as they were known before this outcome's follow-up ended.
/// </param>
/// <param name="Rows">The rows that stand for the patients used.</param>
internal sealed record OutcomeRecords(
    OutcomeRecipe Recipe,
    string? Model,
    FollowUp FollowUp,
    Variable[] Variables,
    int[] Rows
);

/// <summary>Takes a table to patients, outcomes and covariates, and checks what it finds on the way.</summary>
internal sealed class StudyReader
{
    private readonly Recipe recipe;
    private readonly RowAccount account;
    private readonly Patients patients;
    private readonly Rule[] patientExclusions;

    private StudyReader(Table table, Recipe recipe)
    {
        this.recipe = recipe;
        account = new(table, recipe);
        RequireColumns();
        account.Notices.AddRange(FileNotices.Of(table.Layout));

        var exclusions = recipe.Exclude?.Split() ?? [];
        var grouped = Patients.Group(recipe, account);
        var rowExclusions = ExcludedRows.OnSingleRows(exclusions, recipe, grouped, account);
        if (rowExclusions.Length > 0)
        {
            ExcludedRows.LeaveOut(rowExclusions, recipe, account.Through(grouped.Merged.Filled));
            grouped = Patients.Group(recipe, account);
        }

        patients = grouped.InOrderOfVisits(recipe, account);
        patientExclusions = [.. exclusions.Except(rowExclusions)];
    }

    public static StudyRecords Read(Table table, Recipe recipe, IReadOnlyList<Covariate>? coding) =>
        new StudyReader(table, recipe).Read(coding);

    private StudyRecords Read(IReadOnlyList<Covariate>? coding)
    {
        var main = ReadOutcome(recipe.Outcome, model: null, account, patientExclusions);
        var variables = Array.ConvertAll(recipe.Covariates, declared => ReadCovariate(declared, coding));
        var others = recipe.Models.Where(model => model.Outcome is not null);
        List<UncheckedOutcome> outcomes =
        [
            main,
            .. others.Select(model => ReadOutcome(model.Outcome!, model.Name, account.Continued(), exclusions: [])),
        ];

        var lastSeen = LastSeen(outcomes);
        LeaveOutLateVisits(lastSeen);
        var firstRows = patients.Rows.FirstRows();
        var records = outcomes.ConvertAll(outcome => Checked(outcome, variables, firstRows));
        OnsetCheck.Note(recipe, variables, lastSeen, records[0].Rows, main.Account);
        Plausibility.CheckAges(records[0], account);
        if (recipe.Patient is null)
        {
            RepeatedPatients.Note(recipe, records[0], account);
        }

        return new(main.Account, records);
    }

    /// <summary>Refuses a file that lacks a column before any cell is read.</summary>
    private void RequireColumns()
    {
        foreach (var name in recipe.Columns())
        {
            _ = account.FileColumn(name);
        }
    }

    private UncheckedOutcome ReadOutcome(OutcomeRecipe outcome, string? model, RowAccount rows, Rule[] exclusions)
    {
        var merged = new MergedOutcome(outcome, patients, rows);
        var byPatient = rows.Through(merged.Merge);
        ExcludedRows.LeaveOut(exclusions, recipe, byPatient);
        merged.LeaveOutDisagreeing(rows);
        return new(outcome, model, FollowUpReader.Read(outcome, byPatient), byPatient);
    }

    private Variable ReadCovariate(CovariateRecipe declared, IReadOnlyList<Covariate>? coding)
    {
        var coded = coding?.First(covariate => Prose.SameName(covariate.Name, declared.Name));
        var canBeUnknown = coded is null || coded.Average is not null;
        var keepsGaps = recipe.Imputes && canBeUnknown;
        var source = declared with { DateOrder = declared.DateOrder ?? recipe.Outcome.Time.DateOrder };
        if (declared.Constant is not null)
        {
            return CovariateReader.Constant(declared, account, coded);
        }

        var changing = new ChangingCovariates(patients, account);
        if (declared.Onset is { } onset)
        {
            var covariate = coded ?? CovariateReader.Declare(declared, OnsetRecipe.Levels);
            return changing.Onset(onset with { Time = onset.Time.WithOrderOf(recipe.Outcome.Time) }, covariate);
        }

        if (declared.Updated != true)
        {
            return CovariateReader.Read(source, account.Through(patients.Merged.First), coded, keepsGaps);
        }

        var eachRow = CovariateReader.Read(source, account, coded, keepsGaps: true);
        var updated = changing.Updated(eachRow, account.NameOf(declared.Columns()), keepsGaps);

        // A calculator that was fitted to the value at time 0 gets no later one.
        return updated.Covariate.Updated ? updated : new(updated.Covariate, updated.Values, updated.Open);
    }

    /// <summary>The longest follow-up that the file records for each row, in any outcome.</summary>
    private static double[] LastSeen(List<UncheckedOutcome> outcomes)
    {
        var lastSeen = outcomes[0].FollowUp.Recorded.Years;
        foreach (var outcome in outcomes.Skip(1))
        {
            lastSeen = [.. lastSeen.Zip(outcome.FollowUp.Recorded.Years, double.MaxNumber)];
        }

        return lastSeen;
    }

    private void LeaveOutLateVisits(double[] lastSeen)
    {
        if (patients.VisitTimes is not { } times)
        {
            return;
        }

        const string Reason = "a visit after the end of follow-up";
        var columns = account.NameOf(recipe.Visits!.EndColumns());
        bool IsLate(int row) => times[row] > lastSeen[row] && !Times.Tied(times[row], lastSeen[row]);
        for (var patient = 0; patient < patients.Rows.Count; patient++)
        {
            var rows = patients.Rows[patient];
            foreach (var row in rows)
            {
                // A patient whose first visit is too late has no visit at all.
                if (IsLate(row) || IsLate(rows[0]))
                {
                    account.LeaveOut(row, Reason, columns);
                }
            }
        }
    }

    private OutcomeRecords Checked(UncheckedOutcome outcome, Variable[] variables, int[] firstRows)
    {
        var followUp = outcome.FollowUp;
        var used = Array.FindAll(firstRows, row => !account.IsLeftOut(row) && !outcome.Account.IsLeftOut(row));
        var known = Array.ConvertAll(variables, variable => ChangingCovariates.Before(followUp.Time, variable));
        var records = new OutcomeRecords(outcome.Recipe, outcome.Model, followUp, known, used);

        ExclusionCheck.Check(records, firstRows, outcome.Account);
        Plausibility.CheckFollowUp(records, account);
        Plausibility.CheckFutureDates(records, account);
        ObservationGaps.Check(records, account);
        StatusCheck.Note(records, outcome.Account);
        return records;
    }

    private sealed record UncheckedOutcome(OutcomeRecipe Recipe, string? Model, FollowUp FollowUp, RowAccount Account);
}
