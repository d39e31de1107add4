using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>A few columns that a first model can be fitted to without changes.</summary>
internal static class CovariateProposal
{
    private const int MostCovariates = 8;
    private const int MostLevels = 8;
    private const int MostCodedLevels = 4;
    private const int SmallestLevel = 10;
    private const int RowsPerCovariate = 40;
    private const double MostMissing = 0.05;
    private const int LongestName = 100;

    /// <summary>Orders a level such as "&gt;50" just after 50.</summary>
    private const double RankOffset = 1e-6;

    private const string Prognostic = "age âge sex gender stage grade size nodes";

    // What is learnt during follow-up would predict the outcome only because it reveals it.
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
            .Where(column => IsSuitable(column) && column.Missing <= lost + (MostMissing * rows))
            .OrderByDescending(column => ColumnName.Has(column.Name, Prognostic))
            .Take(Math.Clamp(rows / RowsPerCovariate, 1, MostCovariates))
            .ToList();
        decisions.Add(Advice(others.Except(chosen)));
        return [.. others.Where(chosen.Contains).Select(column => Declare(column, decisions))];
    }

    public static CovariateRecipe Declare(ColumnProfile column, List<string> decisions)
    {
        var isCategory = IsCategory(column);
        return new()
        {
            Name = column.Name,
            Type = isCategory ? CovariateType.Category : CovariateType.Number,
            Unit = isCategory ? null : column.Unit,
            Levels = isCategory ? OrderedLevels(column) : null,
            Missing = OutcomeProposal.MissingCodes(column, decisions),
        };
    }

    private static string Advice(IEnumerable<ColumnProfile> notChosen)
    {
        const string Rule = "Keep only covariates that are known when follow-up starts.";
        var names = notChosen.Where(IsNumberOrCategory).Select(column => Prose.Quote(column.Name)).ToList();
        if (names.Count == 0)
        {
            return Rule;
        }

        return $"{Rule} Not proposed, to keep a first model small and free of missing values, rare levels "
            + $"and outcomes: {Prose.List(names)}.";
    }

    private static bool IsSuitable(ColumnProfile column) =>
        IsNumberOrCategory(column)
        && column.Distinct > 1
        && column.Problems.Count == 0
        && IsUsableName(column.Name)
        && SeemsKnownAtBaseline(column.Name)
        && (!IsCategory(column) || HasUsableLevels(column));

    private static bool IsNumberOrCategory(ColumnProfile column) =>
        column.Type is ColumnType.Number or ColumnType.Category;

    /// <summary>A name in brackets was made up by the reader, for a column without a heading.</summary>
    private static bool IsUsableName(string name) =>
        name.Length is > 0 and <= LongestName && !name.StartsWith('(') && !name.Any(char.IsControl);

    private static bool SeemsKnownAtBaseline(string name)
    {
        var words = ColumnName.Words(name);
        var isLearntLater = ColumnName.Has(name, AfterBaseline) || words is ["tumor", "status"];
        var isFollowUp = ColumnName.Has(name, Spans) && !ColumnName.Has(name, "age");
        var isAboutBirth = words is ["birth", ..];
        return !isLearntLater && !isFollowUp && !isAboutBirth;
    }

    private static bool HasUsableLevels(ColumnProfile column)
    {
        var commonestFirst = Levels(column);
        return commonestFirst.Count is > 1 and <= MostLevels && commonestFirst[^1].Rows >= SmallestLevel;
    }

    private static bool IsCategory(ColumnProfile column) =>
        column.Type == ColumnType.Category || Levels(column).Count is > 0 and <= MostCodedLevels;

    private static List<ValueCount> Levels(ColumnProfile column) =>
        [.. column.Values.Except(column.LikelyMissingCodes)];

    private static string[] OrderedLevels(ColumnProfile column)
    {
        var levels = Levels(column).Select(level => level.Value);
        return [.. levels.OrderBy(Rank).ThenBy(CellText.Key, StringComparer.Ordinal)];
    }

    /// <summary>Puts "&lt;=20", "20-50" and "&gt;50" in that order, and words after numbers.</summary>
    private static double Rank(string level)
    {
        var lowerEnd = level.TrimStart('<', '>', '=', '\u2264', '\u2265', ' ').Split('-')[0];
        var number = WrittenNumber.Read(lowerEnd);
        if (!number.IsNumber)
        {
            return double.PositiveInfinity;
        }

        var offset = level[0] switch
        {
            '<' or '\u2264' => -RankOffset,
            '>' => RankOffset,
            _ => 0,
        };
        return double.MinNumber(number.WithPoint, number.WithComma) + offset;
    }
}
