using System.Globalization;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>One covariate's value for each row of a table. Rows without one are left out of the account.</summary>
internal static class CovariateReader
{
    private const int MostUnlistedLevels = 1000;

    /// <summary>Knows the usual spellings of a missing value, and the recipe's further codes.</summary>
    public static Func<string, bool> MissingTest(string[]? codes, Column? column = null)
    {
        var keys = codes?.Select(CellText.Key).ToHashSet();
        var isUsual = column is null ? cell => MissingValues.IsMissing(cell) : MissingValues.In(column);
        return cell => isUsual(cell) || keys?.Contains(CellText.Key(cell)) == true;
    }

    /// <summary>With <paramref name="coding"/>, the values are read for a calculator that exists, and must suit its form.</summary>
    public static Variable Read(CovariateRecipe recipe, RowAccount account, Covariate? coding)
    {
        var column = account.Column(recipe.Column ?? recipe.Name);
        var covariate = coding ?? Declare(recipe, column, account);
        var cells = covariate.Levels is null
            ? NumberCells(recipe, covariate, column, account.Table.Layout)
            : LevelCells(recipe, covariate.Levels, column);
        var values = Variable.Gather(Array.ConvertAll(cells, cell => cell.Value), column.Codes);
        if (Array.Exists(cells, cell => double.IsNaN(cell.Value)))
        {
            AccountForGaps(cells, column, account);
        }

        return new(
            covariate,
            values,
            Array.Exists(cells, cell => cell.IsOpen)
                ? Variable.Gather(Array.ConvertAll(cells, cell => cell.IsOpen), column.Codes)
                : null
        );
    }

    private static void AccountForGaps(NumberCell[] cells, Column column, RowAccount account)
    {
        for (var row = 0; row < column.Codes.Length; row++)
        {
            if (cells[column.Codes[row]] is { Value: double.NaN } cell && !account.IsLeftOut(row))
            {
                account.LeaveOut(
                    row,
                    cell.Problem is null ? "missing value" : throw account.Refuse(row, column, cell.Problem),
                    column.Name
                );
            }
        }
    }

    private static Covariate Declare(CovariateRecipe recipe, Column column, RowAccount account) =>
        new()
        {
            Name = recipe.Name,
            Type = recipe.Type,
            Label = recipe.Label,
            Help = recipe.Help,
            Unit = recipe.Unit,
            Treatment = recipe.Treatment == true,
            Min = recipe.Min,
            Max = recipe.Max,
            Transform = recipe.Transform,
            Cuts = recipe.Cuts,
            Levels = recipe.Type == CovariateType.Number ? null : recipe.Levels ?? FoundLevels(recipe, column, account),
        };

    /// <summary>The keys of <c>recode</c>, then the column's other values in natural order.</summary>
    public static string[] FoundLevels(CovariateRecipe recipe, Column column, RowAccount account)
    {
        var recode = recipe.Recode ?? [];
        var taken = recode.Values.SelectMany(values => values).Concat(recode.Keys).Select(CellText.Key).ToHashSet();
        var isMissing = MissingTest(recipe.Missing, column);
        var found = column
            .Codes.Where((_, row) => !account.IsLeftOut(row))
            .Distinct()
            .Select(code => column.Values[code])
            .Where(cell => !isMissing(cell) && !taken.Contains(CellText.Key(cell)))
            .Take(MostUnlistedLevels + 1)
            .ToList();
        if (found.Count > MostUnlistedLevels)
        {
            throw new RefusalException(
                $"Column {Prose.Quote(column.Name)} has over {MostUnlistedLevels} different values, too many for a category. "
                    + "Make it a number, or remove it if it identifies patients."
            );
        }

        static double Rank(string cell) =>
            double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : double.PositiveInfinity;
        return
        [
            .. recode.Keys,
            .. found
                .OrderBy(Rank)
                .ThenBy(CellText.Key, StringComparer.Ordinal)
                .ThenBy(cell => cell, StringComparer.Ordinal)
                .DistinctBy(CellText.Key),
        ];
    }

    private static NumberCell[] NumberCells(
        CovariateRecipe recipe,
        Covariate covariate,
        Column column,
        FileLayout layout
    ) =>
        Array.ConvertAll(Numbers.Parse(column, MissingTest(recipe.Missing, column), layout, covariate.Unit), cell =>
            !double.IsNaN(cell.Value) && covariate.Requirement(cell.Value) is { } requirement
                ? new NumberCell(
                    double.NaN,
                    false,
                    $"{Prose.Quote(covariate.Name)} must be {requirement}, not {Prose.Number(cell.Value)}. Correct it, "
                        + "list it under 'missing' if it means unknown, or change the covariate's 'min', 'max' or 'transform'."
                )
                : cell
        );

    /// <summary>The level of each <see cref="CellText.Key"/>. A word that would otherwise mean missing is a level if the recipe lists it as one.</summary>
    public static Dictionary<string, int> LevelIndex(CovariateRecipe recipe, string[] levels)
    {
        var declared = levels
            .Index()
            .DistinctBy(level => CellText.Key(level.Item))
            .ToDictionary(level => CellText.Key(level.Item), level => level.Index);
        var index = new Dictionary<string, int>(declared);
        foreach (var code in recipe.Missing ?? [])
        {
            index.Remove(CellText.Key(code));
        }

        foreach (var (level, values) in recipe.Recode ?? [])
        {
            var target = declared.TryGetValue(CellText.Key(level), out var own)
                ? own
                : throw new RefusalException(
                    $"The 'recode' of {Prose.Quote(recipe.Name)} has {Prose.Quote(level)}, but its levels are {Prose.Choices(levels)}. Use those as its keys."
                );
            Array.ForEach(values, value => index[CellText.Key(value)] = target);
        }

        return index;
    }

    private static NumberCell[] LevelCells(CovariateRecipe recipe, string[] levels, Column column)
    {
        var (index, isMissing) = (LevelIndex(recipe, levels), MissingTest(recipe.Missing, column));
        var choices = Prose.Choices(levels);
        return
        [
            .. column.Values.Select(cell =>
                index.TryGetValue(CellText.Key(cell), out var level)
                    ? new NumberCell(level, false, null)
                    : new NumberCell(
                        double.NaN,
                        false,
                        isMissing(cell)
                            ? null
                            : $"{Prose.Quote(cell)} is not a level of {Prose.Quote(recipe.Name)}, which must be "
                                + $"{choices}. Add it to 'levels', map it with 'recode', or list it under 'missing'."
                    )
            ),
        ];
    }
}
