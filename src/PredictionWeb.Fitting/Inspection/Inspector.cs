using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Describes a table to someone who is about to write its recipe.</summary>
internal static class Inspector
{
    public static Inspection Inspect(Table table)
    {
        var columns = table.Columns.Select(column => ColumnProfiler.Profile(column, table.Layout)).ToList();
        var decisions = new List<string>();
        var usable = WithoutRepeatedNames(columns, decisions);
        var proposal = KnownSources.Propose(usable, decisions) ?? OutcomeProposal.Guess(usable, table, decisions);
        var covariates = CovariateProposal.Choose(usable, proposal, table.RowCount, decisions);
        var recipe = new Recipe
        {
            Outcome = proposal.Outcome,
            Exclude = proposal.Exclude,
            Covariates = covariates,
        };
        recipe = recipe with { Models = [FirstModel(recipe)] };
        return new(
            table.Layout,
            table.RowCount,
            columns,
            proposal.Source,
            proposal.StatusColumn,
            recipe,
            decisions,
            [.. FileNotices.Of(table.Layout), .. Notices(columns, table.RowCount)]
        )
        {
            Advice = [.. columns.Select(column => Advise(column, recipe))],
        };
    }

    private static ColumnAdvice Advise(ColumnProfile column, Recipe recipe)
    {
        var isProposed = recipe.CovariateNames().Contains(column.Name);
        var canBeCovariate = column.Type is ColumnType.Number or ColumnType.Category;
        var reason = isProposed ? "It seems to be known when follow-up starts." : "It does not suit a first model.";
        return new(column.Name, isProposed, reason, canBeCovariate ? CovariateProposal.Declare(column, []) : null);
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

    /// <summary>The user has yet to confirm the causes, so the first model does not depend on them.</summary>
    private static ModelOptions FirstModel(Recipe recipe)
    {
        var withoutCauses = recipe with { Outcome = recipe.Outcome with { Causes = [] } };
        return MethodList.Survival.DefaultOptions(withoutCauses);
    }

    private static IEnumerable<Notice> Notices(List<ColumnProfile> columns, int rows)
    {
        var patientId = columns.Where(Identifiers.NumbersPatients).MaxBy(column => column.Distinct);
        var rowsWithId = rows - (patientId?.Missing ?? 0);
        if (patientId is not null && patientId.Distinct < rowsWithId)
        {
            yield return new(
                Notice.RepeatedPatients,
                $"{Prose.Quote(patientId.Name)} has {Prose.Count(patientId.Distinct, "different value")} "
                    + $"in {Prose.Count(rowsWithId, "row")}. Each row counts as a patient, so keep one row for each, "
                    + "such as the first tumour, by 'exclude' or in the file."
            );
        }

        var identifiers = columns.FindAll(column => column.Type == ColumnType.Identifier);
        if (identifiers.Count > 0)
        {
            yield return new(
                Notice.PossibleIdentifiers,
                $"{Prose.List(identifiers.Select(column => Prose.Quote(column.Name)))} may identify patients. "
                    + "No model needs such columns: remove them before the file is uploaded or shared."
            );
        }
    }
}
