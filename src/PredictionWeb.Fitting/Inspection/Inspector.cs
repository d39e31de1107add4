using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Describes a table to someone who is about to write its recipe.</summary>
internal static class Inspector
{
    private const string RepeatedName = "Its heading appears twice. Rename one of the columns to use it.";
    private const int MostValuesOfOneCause = 2;

    public static Inspection Inspect(Table table)
    {
        var columns = table.Columns.Select(column => ColumnProfiler.Profile(column, table.Layout)).ToList();
        var decisions = new List<string>();
        var usable = WithoutRepeatedNames(columns, decisions);
        var patient = KnownSources.Patient(usable, table) ?? PatientColumn.Find(table, usable);
        var sample = new RowSample(table, usable, patient?.Name);

        var proposal = KnownSources.Propose(usable, decisions) ?? OutcomeProposal.Guess(sample, decisions);
        proposal = RepeatedRows.Explain(proposal, sample, decisions);
        proposal = EntryProposal.Add(proposal, sample, decisions);
        var covariates = CovariateProposal.Choose(new(sample, proposal), decisions);
        var recipe = new Recipe
        {
            Patient = patient?.Name,
            Visits = proposal.Visits,
            Outcome = proposal.Outcome,
            Exclude = proposal.Exclude,
            Covariates = covariates.Covariates,
        };
        var models = ModelProposal.For(table, recipe);

        ColumnAdvice AdviceOn(ColumnProfile column) =>
            covariates.Advice.GetValueOrDefault(column.Name) ?? new(column.Name, IsProposed: false, RepeatedName);

        return new(
            table.Layout,
            table.RowCount,
            columns,
            proposal.Source ?? KnownSources.Layout(usable),
            proposal.StatusColumn,
            ReadyForCauses(models.Recipe, usable.Find(column => column.Name == proposal.StatusColumn)),
            [.. decisions.Union(models.Decisions)],
            [.. FileNotices.Of(table.Layout), .. Notices(columns, patient, table.RowCount)]
        )
        {
            Advice = columns.ConvertAll(AdviceOn),
        };
    }

    /// <summary>A recipe cannot name a column whose name appears twice.</summary>
    private static List<ColumnProfile> WithoutRepeatedNames(List<ColumnProfile> columns, List<string> decisions)
    {
        var repeated = columns.GroupBy(column => CellText.Key(column.Name)).Where(same => same.Count() > 1).ToList();
        foreach (var same in repeated)
        {
            decisions.Add($"{Prose.Quote(same.First().Name)} appears twice in the header. Rename one to use it.");
        }

        return [.. columns.Except(repeated.SelectMany(same => same))];
    }

    /// <summary>
    /// A status with three or more values will likely have several causes, so the models go by cause.
    /// </summary>
    private static Recipe ReadyForCauses(Recipe recipe, ColumnProfile? status)
    {
        var awaitsSeveral = recipe.Outcome.Causes.Length == 0 && status?.Values.Count > MostValuesOfOneCause;
        if (!awaitsSeveral)
        {
            return recipe;
        }

        var likelyCauses = status!.Values.Select(value => new CauseRecipe(
            value.Value,
            Rule.Of(status.Name, value.Value)
        ));
        var change = new CauseChange(Before: [], After: [.. likelyCauses]);
        var models = recipe.Models.Select(model => ModelProposal.WithoutCause(model.Following(change)));
        return recipe with { Models = [.. models] };
    }

    private static IEnumerable<Notice> Notices(List<ColumnProfile> columns, ColumnProfile? patient, int rows)
    {
        if (patient is not null)
        {
            yield return new(
                Notice.RepeatedPatients,
                $"{Prose.Quote(patient.Name)} has {Prose.Count(patient.Distinct, "different value")} "
                    + $"in {Prose.Count(rows - patient.Missing, "row")}. "
                    + "The proposed recipe has it as 'patient', so that each patient counts once."
            );
        }

        var identifiers = columns.FindAll(column => column.Type == ColumnType.Identifier);
        if (identifiers.Count > 0)
        {
            yield return new(
                Notice.PossibleIdentifiers,
                $"{Prose.List(identifiers.Select(column => Prose.Quote(column.Name)))} may identify patients. "
                    + "Remove those that the recipe does not read before the file is uploaded or shared."
            );
        }
    }
}
