using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Describes a table to someone who is about to write its recipe.</summary>
internal static class Inspector
{
    public static Inspection Inspect(Table table)
    {
        var columns = table.Columns.Select(column => ColumnProfiler.Profile(column, table.Layout)).ToList();
        var decisions = new List<string>();

        // A recipe cannot name a column that stands twice.
        var twins = columns.GroupBy(column => CellText.Key(column.Name)).Where(same => same.Count() > 1).ToList();
        var usable = columns.Except(twins.SelectMany(same => same)).ToList();
        decisions.AddRange(
            twins.Select(same => $"{Prose.Quote(same.First().Name)} stands twice in the header. Rename one to use it.")
        );

        var proposal = KnownSources.Propose(usable, decisions) ?? OutcomeProposal.Guess(usable, table, decisions);
        var covariates = CovariateProposal.Choose(usable, proposal, table.RowCount, decisions);
        var recipe = new Recipe
        {
            Outcome = proposal.Outcome,
            Exclude = proposal.Exclude,
            Covariates = covariates,
            Models =
            [
                new RoystonParmarOptions
                {
                    Name = "survival",
                    Covariates = [.. covariates.Select(covariate => covariate.Name)],
                },
            ],
        };
        return new(
            table.Layout,
            table.RowCount,
            columns,
            proposal.Source,
            proposal.StatusColumn,
            recipe,
            decisions,
            [.. FileNotices.Of(table.Layout), .. Notices(columns, table.RowCount)]
        );
    }

    private static IEnumerable<Notice> Notices(List<ColumnProfile> columns, int rows)
    {
        if (
            columns.Where(Identifiers.NumbersPatients).MaxBy(column => column.Distinct) is { } id
            && id.Distinct < rows - id.Missing
        )
        {
            yield return new(
                Notice.RepeatedPatients,
                $"{Prose.Quote(id.Name)} has {Prose.Count(id.Distinct, "different value")} in {Prose.Count(rows - id.Missing, "row")}. "
                    + "Each row counts as a patient, so keep one row for each, such as the first tumour, by 'exclude' or in the file."
            );
        }

        if (columns.FindAll(column => column.Type == ColumnType.Identifier) is [_, ..] identifiers)
        {
            yield return new(
                Notice.PossibleIdentifiers,
                $"{Prose.List(identifiers.Select(column => Prose.Quote(column.Name)))} may identify patients. "
                    + "No model needs such columns: remove them before the file is uploaded or shared."
            );
        }
    }
}
