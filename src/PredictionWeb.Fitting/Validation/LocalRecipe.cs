using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// How to read a file's rows for an existing calculator. A given recipe is followed in full. The calculator's own
/// recipe describes another file, so its optional parts are dropped where this file lacks their columns.
/// </summary>
internal sealed class LocalRecipe(ColumnMapping mapping, Table table, List<Notice> notices)
{
    private Recipe Source => mapping.Recipe;

    /// <summary>The calculator's choice, unless a given recipe makes one.</summary>
    public IncompleteRows? IncompleteRows => mapping.Given?.IncompleteRows ?? mapping.Stored?.IncompleteRows;

    private string? Patient => Source.Patient is { } column && Applies([column]) ? column : null;

    private TimeRecipe? Visits =>
        Patient is not null && Source.Visits is { } visits && Applies(visits.AllColumns()) ? visits : null;

    /// <summary>The outcome's columns that the file must have.</summary>
    public IEnumerable<string> RequiredColumns(OutcomeRecipe outcome) =>
        (mapping.Given is null ? outcome with { Entry = null } : outcome).Columns();

    public Recipe For(OutcomeRecipe outcome, CovariateRecipe[] covariates) =>
        new()
        {
            IncompleteRows = IncompleteRows,
            Patient = Patient,
            Visits = Visits,
            Outcome = WithEntryIfRecorded(outcome),
            Covariates = Array.ConvertAll(covariates, WithVisitsIfRecorded),
            Exclude = Rule.AnyOf(Source.Exclude?.Split().Where(CanExclude) ?? []),
        };

    private bool Applies(IEnumerable<string> columns) => mapping.Given is not null || FirstAbsent(columns) is null;

    private string? FirstAbsent(IEnumerable<string> columns) =>
        columns.FirstOrDefault(name => table.Find(name) is null);

    private bool CanExclude(Rule rule)
    {
        if (Applies(rule.Columns()))
        {
            return true;
        }

        Note(
            Notice.RowsExcluded,
            $"The calculator's own cohort left rows out by {Prose.Quote(FirstAbsent(rule.Columns())!)}. "
                + "This file has no such column, so no row is left out by that rule."
        );
        return false;
    }

    private OutcomeRecipe WithEntryIfRecorded(OutcomeRecipe outcome)
    {
        var hasPeriod = outcome.Time.Since is not null || outcome.Time.Until is not null;
        if (hasPeriod && mapping.Given is null)
        {
            var since = outcome.Time.Since is { } start ? $" after {start:O}" : "";
            var until = outcome.Time.Until is { } end ? $" up to {end:O}" : "";
            Note(
                Notice.AssumedOutcome,
                $"As in the calculator's own cohort, only follow-up{since}{until} counts. "
                    + "For another period, give a recipe with its own 'since' and 'until'."
            );
        }

        if (outcome.Entry is null || Applies(outcome.Entry.AllColumns()))
        {
            return outcome;
        }

        Note(
            Notice.AssumedOutcome,
            $"The calculator's own cohort had delayed entry. This file has no column "
                + $"{Prose.Quote(FirstAbsent(outcome.Entry.AllColumns())!)}, so every patient is taken to be followed "
                + "from time 0. If they were not, give a recipe with an 'entry'."
        );
        return outcome with { Entry = null };
    }

    private CovariateRecipe WithVisitsIfRecorded(CovariateRecipe covariate)
    {
        if (covariate.Updated != true || Visits is not null || covariate.Constant is not null)
        {
            return covariate;
        }

        Note(
            Notice.AssumedValue,
            $"The calculator takes the latest value of {Prose.Quote(covariate.Name)}, but no visits are read from "
                + "this file, so its first value is used at all times. To use later ones, give 'patient' and 'visits'."
        );
        return covariate with { Updated = null };
    }

    private void Note(string code, string message)
    {
        var notice = new Notice(code, message);
        if (!notices.Contains(notice))
        {
            notices.Add(notice);
        }
    }
}
