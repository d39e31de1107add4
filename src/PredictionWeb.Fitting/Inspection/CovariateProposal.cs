using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>A few columns that a first model can be fitted to as they stand.</summary>
internal static class CovariateProposal
{
    private const int MostCovariates = 8;
    private const int MostLevels = 8;
    private const int MostCodedLevels = 4;
    private const int SmallestLevel = 10;
    private const int RowsPerCovariate = 40;
    private const double MostMissing = 0.05;

    private const string Prognostic = "age âge sex gender stage grade size nodes";

    // What is learnt during follow-up would predict the outcome only by giving it away.
    private const string AfterBaseline =
        "death dead died vital survival outcome event cod cause censored follow followup fu futime "
        + "os dfs pfs dss rfs recurrence recur relapse progression response last new sequence total";

    // Spans of time are follow-up, unless they are an age.
    private const string Spans = "time days months";

    public static CovariateRecipe[] Choose(
        List<ColumnProfile> columns,
        OutcomeProposal proposal,
        int rows,
        List<string> decisions
    )
    {
        var outcome = proposal.Outcome.Columns().Append(proposal.StatusColumn).ToHashSet();
        var others = columns.FindAll(column => !outcome.Contains(column.Name));

        // Rows without an outcome are lost in any case, and they are often the ones that lack covariates.
        var lost = columns.Find(column => column.Name == proposal.StatusColumn)?.Missing ?? 0;
        var chosen = others
            .Where(column => IsFit(column) && column.Missing <= lost + (MostMissing * rows))
            .OrderByDescending(column => ColumnName.Has(column.Name, Prognostic))
            .Take(Math.Clamp(rows / RowsPerCovariate, 1, MostCovariates))
            .ToList();
        var passedOver = others
            .Except(chosen)
            .Where(column => column.Type is ColumnType.Number or ColumnType.Category)
            .ToList();
        decisions.Add(
            "Keep only covariates that are known when follow-up starts."
                + (
                    passedOver.Count == 0
                        ? ""
                        : $" Not proposed, to keep a first model small and free of gaps, rare levels and outcomes: {Prose.List(passedOver.Select(column => Prose.Quote(column.Name)))}."
                )
        );
        return [.. others.Where(chosen.Contains).Select(column => Declare(column, decisions))];
    }

    private static bool IsFit(ColumnProfile column) =>
        column
            is {
                Type: ColumnType.Number or ColumnType.Category,
                Distinct: > 1,
                Problems: [],
                Name: [not '(', ..] and { Length: <= 100 }
            }
        && !column.Name.Any(char.IsControl)
        && !ColumnName.Has(column.Name, AfterBaseline)
        && (!ColumnName.Has(column.Name, Spans) || ColumnName.Has(column.Name, "age"))
        && ColumnName.Words(column.Name) is not (["tumor", "status"] or ["birth", ..])
        && (
            !IsCategory(column)
            || (Levels(column) is { Count: > 1 and <= MostLevels } levels && levels[^1].Rows >= SmallestLevel)
        );

    private static bool IsCategory(ColumnProfile column) =>
        column.Type == ColumnType.Category || Levels(column).Count is > 0 and <= MostCodedLevels;

    private static List<ValueCount> Levels(ColumnProfile column) =>
        [.. column.Values.Except(column.LikelyMissingCodes)];

    public static CovariateRecipe Declare(ColumnProfile column, List<string> decisions) =>
        new()
        {
            Name = column.Name,
            Type = IsCategory(column) ? CovariateType.Category : CovariateType.Number,
            Unit = IsCategory(column) ? null : column.Unit,
            Levels = IsCategory(column)
                ?
                [
                    .. Levels(column)
                        .Select(level => level.Value)
                        .OrderBy(Rank)
                        .ThenBy(CellText.Key, StringComparer.Ordinal),
                ]
                : null,
            Missing = OutcomeProposal.MissingCodes(column, decisions),
        };

    /// <summary>Puts "&lt;=20", "20-50" and "&gt;50" in that order, and words after numbers.</summary>
    private static double Rank(string level) =>
        WrittenNumber.Read(level.TrimStart('<', '>', '=', '\u2264', '\u2265', ' ').Split('-')[0])
            is { IsNumber: true } number
            ? double.MinNumber(number.WithPoint, number.WithComma)
                + level[0] switch
                {
                    '<' or '\u2264' => -1e-6,
                    '>' => 1e-6,
                    _ => 0,
                }
            : double.PositiveInfinity;
}
