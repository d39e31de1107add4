using System.Globalization;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// One covariate's value for each row of a table. Rows without one are left out, unless gaps are kept.
/// </summary>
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

    /// <summary>
    /// With <paramref name="coding"/>, the values are read for a calculator that exists, and must suit its form.
    /// </summary>
    public static Variable Read(CovariateRecipe recipe, RowAccount account, Covariate? coding, bool keepsGaps = false)
    {
        if (recipe.From is not null)
        {
            return BetweenDates(recipe, account, coding ?? Declare(recipe, levels: null), keepsGaps);
        }

        var layout = account.Table.Layout;
        var column = account.Column(recipe.Column ?? recipe.Name);
        if (recipe.Type == CovariateType.Category)
        {
            column = Percentages.SpelledLike(column, recipe.Values(), layout);
            var category = coding ?? Declare(recipe, recipe.Levels ?? FoundLevels(recipe, column, account));
            return FromCells(category, LevelCells(recipe, category.Levels!, column), column, account, keepsGaps);
        }

        var covariate = coding ?? Declare(recipe, levels: null);
        var numbers = NumberReader.Cells(recipe, covariate, column, layout);
        if (numbers.Assumption is not null)
        {
            account.Note(Notice.AssumedFormat, numbers.Assumption);
        }

        if (coding is null && numbers.IsInPercent)
        {
            covariate = covariate with { Unit = covariate.Unit ?? "%" };
        }

        var cells = Array.ConvertAll(numbers.Cells, cell => CheckedAgainst(covariate, cell));
        return FromCells(covariate, cells, column, account, keepsGaps);
    }

    /// <summary>One value for everybody, for a calculator's covariate that the file does not record.</summary>
    public static Variable Constant(CovariateRecipe recipe, RowAccount account, Covariate? coding)
    {
        var name = Prose.Quote(recipe.Name);
        var text = recipe.Constant!;
        if (coding is null)
        {
            throw new RefusalException(
                $"The recipe gives {name} a 'constant', which is only for a validation or a recalibration. "
                    + "No effect can be estimated for it. Name its column, or remove it.",
                "covariates"
            );
        }

        var value = ConstantValue(text, coding);
        var values = new double[account.Table.RowCount];
        Array.Fill(values, value);
        account.Note(
            Notice.AssumedValue,
            $"Every patient is taken to have {name} = {Prose.Quote(text)}, as the recipe says. "
                + "The results are right only as far as that is true."
        );
        return new(coding, values);
    }

    public static Covariate Declare(CovariateRecipe recipe, string[]? levels) =>
        new()
        {
            Name = recipe.Name,
            Type = recipe.Type,
            Label = recipe.Label,
            Help = recipe.Help,
            Unit = recipe.Unit ?? (recipe is { From: not null, DivideBy: null } ? "years" : null),
            Treatment = recipe.Treatment == true,
            Onset = recipe.Onset is not null,
            Updated = recipe.Updated == true,
            Min = recipe.Min,
            Max = recipe.Max,
            Transform = recipe.Transform,
            Cuts = recipe.Cuts,
            Levels = levels,
        };

    private static double ConstantValue(string text, Covariate covariate)
    {
        RefusalException Refusal(string requirement) =>
            new(
                $"The 'constant' of {Prose.Quote(covariate.Name)} must be {requirement}, not {Prose.Quote(text)}.",
                "covariates"
            );

        if (covariate.Levels is { } levels)
        {
            var level = Array.FindIndex(levels, level => CellText.Key(level) == CellText.Key(text));
            return level >= 0 ? level : throw Refusal(Prose.Choices(levels));
        }

        var number = CovariateRecipe.NumberOf(text) ?? throw Refusal("a number");
        var requirement = covariate.Requirement(number);
        return requirement is null ? number : throw Refusal(requirement);
    }

    private static Variable BetweenDates(
        CovariateRecipe recipe,
        RowAccount account,
        Covariate covariate,
        bool keepsGaps
    )
    {
        var dates = new TimeRecipe
        {
            From = recipe.From,
            To = recipe.To,
            DateOrder = recipe.DateOrder,
            Missing = recipe.Missing,
        };
        var values = TimeReader.Read(dates, account, "covariates").Years;
        var columns = account.NameOf(recipe.Columns());
        for (var row = 0; row < values.Length; row++)
        {
            values[row] /= recipe.DivideBy ?? 1;
            if (CheckedAgainst(covariate, new(values[row], IsOpen: false, Problem: null)).Problem is { } problem)
            {
                throw account.Refuse(row, account.Column(recipe.From!), problem);
            }

            if (values[row] < 0 && covariate.Min is null)
            {
                account.LeaveOut(row, "dates in the wrong order", columns);
            }
            else if (double.IsNaN(values[row]) && !keepsGaps)
            {
                account.LeaveOut(row, "missing value", columns);
            }
        }

        return new(covariate, values);
    }

    private static Variable FromCells(
        Covariate covariate,
        NumberCell[] cells,
        Column column,
        RowAccount account,
        bool keepsGaps
    )
    {
        var values = Variable.Gather(Array.ConvertAll(cells, cell => cell.Value), column.Codes);
        if (Array.Exists(cells, cell => double.IsNaN(cell.Value)))
        {
            AccountForGaps(cells, column, account, keepsGaps);
        }

        bool[]? open = null;
        if (Array.Exists(cells, cell => cell.IsOpen))
        {
            open = Variable.Gather(Array.ConvertAll(cells, cell => cell.IsOpen), column.Codes);
        }

        return new(covariate, values, open);
    }

    private static void AccountForGaps(NumberCell[] cells, Column column, RowAccount account, bool keepsGaps)
    {
        for (var row = 0; row < column.Codes.Length; row++)
        {
            var cell = cells[column.Codes[row]];
            if (!double.IsNaN(cell.Value) || account.IsLeftOut(row))
            {
                continue;
            }

            if (cell.Problem is not null)
            {
                throw account.Refuse(row, column, cell.Problem);
            }

            if (!keepsGaps)
            {
                account.LeaveOut(row, "missing value", column.Name);
            }
        }
    }

    /// <summary>The keys of <c>recode</c>, then the column's other values in natural order.</summary>
    public static string[] FoundLevels(CovariateRecipe recipe, Column column, RowAccount account)
    {
        var recode = recipe.Recode ?? [];
        var taken = recode.Values.SelectMany(values => values).Concat(recode.Keys).Select(CellText.Key).ToHashSet();
        var isMissing = MissingTest(recipe.Missing, column);
        var usedCodes = column.Codes.Where((_, row) => !account.IsLeftOut(row)).Distinct();
        var usedCells = usedCodes.Select(code => column.Values[code]);
        var unlisted = usedCells.Where(cell => !isMissing(cell) && !taken.Contains(CellText.Key(cell)));
        var found = unlisted.Take(MostUnlistedLevels + 1).ToList();
        if (found.Count > MostUnlistedLevels)
        {
            throw new RefusalException(
                $"Column {Prose.Quote(column.Name)} has over {MostUnlistedLevels} different values, "
                    + "too many for a category. Make it a number, or remove it if it identifies patients."
            );
        }

        static double Rank(string cell) =>
            double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : double.PositiveInfinity;
        var ordered = found
            .OrderBy(Rank)
            .ThenBy(CellText.Key, StringComparer.Ordinal)
            .ThenBy(cell => cell, StringComparer.Ordinal);
        return [.. recode.Keys, .. ordered.DistinctBy(CellText.Key)];
    }

    private static NumberCell CheckedAgainst(Covariate covariate, NumberCell cell)
    {
        var requirement = double.IsNaN(cell.Value) ? null : covariate.Requirement(cell.Value);
        if (requirement is null)
        {
            return cell;
        }

        return WithoutValue(
            $"{Prose.Quote(covariate.Name)} must be {requirement}, not {Prose.Number(cell.Value)}. Correct it, "
                + "list it under 'missing' if it means unknown, or change the covariate's 'min', 'max' or 'transform'."
        );
    }

    private static NumberCell WithoutValue(string? problem) => new(double.NaN, false, problem);

    /// <summary>
    /// The level of each <see cref="CellText.Key"/>. A word that would otherwise mean missing is a level if the recipe
    /// lists it as one.
    /// </summary>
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
            if (!declared.TryGetValue(CellText.Key(level), out var target))
            {
                throw new RefusalException(
                    $"The 'recode' of {Prose.Quote(recipe.Name)} has {Prose.Quote(level)}, "
                        + $"but its levels are {Prose.Choices(levels)}. Use those as its keys."
                );
            }

            foreach (var value in values)
            {
                index[CellText.Key(value)] = target;
            }
        }

        return index;
    }

    private static NumberCell[] LevelCells(CovariateRecipe recipe, string[] levels, Column column)
    {
        var index = LevelIndex(recipe, levels);
        var isMissing = MissingTest(recipe.Missing, column);
        var choices = Prose.Choices(levels);

        NumberCell ReadLevel(string cell)
        {
            if (index.TryGetValue(CellText.Key(cell), out var level))
            {
                return new(level, false, null);
            }

            if (isMissing(cell))
            {
                return WithoutValue(problem: null);
            }

            return WithoutValue(
                $"{Prose.Quote(cell)} is not a level of {Prose.Quote(recipe.Name)}, which must be "
                    + $"{choices}. Add it to 'levels', map it with 'recode', or list it under 'missing'."
            );
        }

        return [.. column.Values.Select(ReadLevel)];
    }
}
