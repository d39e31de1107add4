using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>
/// Where a covariate stands in a table of patients, and how its cells are read: as the cohort's were.
/// </summary>
public sealed class CovariateColumn(Covariate covariate, CovariateRecipe recipe)
{
    /// <summary>
    /// The headings that are looked for, in order. The recipe's comes first, so that the cohort's own file is read as
    /// the fit read it.
    /// </summary>
    public string[] Headings { get; } =
    [.. new[] { recipe.Column, covariate.Name, covariate.Title }.OfType<string>().DistinctBy(CellText.Key)];

    public bool IsOptional => covariate.Onset;

    /// <summary>The date columns that it is computed from, if it is.</summary>
    public string[] DateHeadings => CovariateDates.HeadingsOf(recipe);

    /// <summary>The levels and codes that its cells may hold.</summary>
    public IEnumerable<string> Values => recipe.Values().Concat(covariate.Levels ?? []);

    public static CovariateColumn[] Of(Calculator calculator)
    {
        var stored = new StoredReading(calculator);
        return
        [
            .. calculator.Covariates.Select(covariate => new CovariateColumn(covariate, stored.RecipeOf(covariate))),
        ];
    }

    /// <summary>Null if the table has no column for the covariate.</summary>
    /// <param name="isShared">Whether another covariate has the heading too; it must then be a first choice.</param>
    public CovariateValues? Read(Table table, Func<string, bool> isShared)
    {
        if (CovariateDates.AreIn(table, recipe))
        {
            return CovariateDates.Read(table, covariate, recipe);
        }

        var usable = Headings.Where((heading, rank) => rank == 0 || !isShared(heading));
        if (usable.Select(table.Find).OfType<Column>().FirstOrDefault() is not { } column)
        {
            return null;
        }

        return covariate.Levels is { } levels
            ? new(column.Codes, ReadLevels(Percentages.SpelledLike(column, Values, table.Layout), levels))
            : ReadNumbers(column, table.Layout);
    }

    /// <summary>The covariate's heading in a template, and a value that reads back under it as the example's.</summary>
    public (string Heading, string Example) Template(Calculator calculator)
    {
        var example = calculator.Example.FirstOrDefault(pair => Prose.SameName(pair.Key, covariate.Name)).Value ?? "";
        var codes = Headings[0] == covariate.Name && covariate.Levels is not null ? recipe.Recode : null;
        if (codes is null)
        {
            return (covariate.Name, example);
        }

        var otherCodes = codes.Where(level => level.Key != example).SelectMany(level => level.Value);
        var readsAsOtherLevel = otherCodes.Any(code => CellText.Key(code) == CellText.Key(example));
        var cell = readsAsOtherLevel ? codes.GetValueOrDefault(example)?.FirstOrDefault() : example;
        return (covariate.Name, cell ?? "");
    }

    private bool HasCohortHeading(Column column) => CellText.Key(column.Name) == CellText.Key(Headings[0]);

    private CovariateCell[] ReadLevels(Column column, string[] levels)
    {
        var isMissing = CovariateReader.MissingTest(recipe.Missing, column);
        var levelByName = CovariateReader.LevelIndex(recipe with { Recode = null, Missing = null }, levels);
        var levelByCode = CovariateReader.LevelIndex(recipe, levels);
        var hasCohortHeading = HasCohortHeading(column);
        return [.. column.Values.Select(ReadLevel)];

        CovariateCell ReadLevel(string cell)
        {
            var isName = levelByName.TryGetValue(CellText.Key(cell), out var named) && named >= 0;
            var isCode = levelByCode.TryGetValue(CellText.Key(cell), out var recoded) && recoded >= 0;

            // Under the calculator's heading, a level's name means that level, whatever it meant in the cohort's
            // column.
            if (isName && !hasCohortHeading)
            {
                return new(named);
            }

            if (isName && isCode && named != recoded)
            {
                var message =
                    $"{Prose.Quote(cell)} in {Prose.Quote(column.Name)} is read as the level "
                    + $"{Prose.Quote(levels[recoded])}, as it was in the cohort's file.";
                return new(recoded, Notice: new(Notice.Recoded, message));
            }

            if (isCode)
            {
                return new(recoded);
            }

            return isMissing(cell)
                ? CovariateCell.Unknown(covariate, column.Name)
                : CovariateCell.Refused(column.Name, $"must be {Prose.Choices(levels)}, not {Prose.Quote(cell)}.");
        }
    }

    private CovariateValues ReadNumbers(Column column, FileLayout layout)
    {
        var divisor = DivisorOf(column, layout);
        var isAsInCohort = divisor == recipe.DivideBy;
        var reading = isAsInCohort ? recipe : recipe with { DivideBy = null, Recode = null };
        var numbers = NumberReader.Cells(reading, covariate, column, layout);
        var cells = numbers.Cells.Select((number, code) => ReadNumber(column, column.Values[code], number));
        string?[] assumptions = [numbers.Assumption, UnitAssumption(column, divisor)];
        return new(column.Codes, [.. cells]) { Assumptions = [.. assumptions.OfType<string>()] };
    }

    /// <summary>
    /// What to divide the column by; null if it is in the calculator's unit, as it is under the covariate's own name.
    /// </summary>
    private double? DivisorOf(Column column, FileLayout layout)
    {
        if (recipe.DivideBy is not { } divisor || recipe.From is not null || !HasCohortHeading(column))
        {
            return null;
        }

        if (!MayHoldEitherUnit(column))
        {
            return divisor;
        }

        var written = Numbers.Parse(column, CovariateReader.MissingTest(recipe.Missing, column), layout);
        return CohortUnit.IsShownBy(column, written, covariate, divisor) ? divisor : null;
    }

    private bool MayHoldEitherUnit(Column column) =>
        recipe is { DivideBy: not null, From: null }
        && HasCohortHeading(column)
        && CellText.Key(column.Name) == CellText.Key(covariate.Name);

    private string? UnitAssumption(Column column, double? divisor)
    {
        if (!MayHoldEitherUnit(column))
        {
            return null;
        }

        var heading = $"Column {Prose.Quote(column.Name)}";
        var division = $"divided by {Prose.Number(recipe.DivideBy!.Value)}";
        return divisor is null
            ? $"{heading} is read in the calculator's unit. It is not {division}, as it was in the cohort's file."
            : $"{heading} is {division}, because its values are in the unit of the cohort's file.";
    }

    private CovariateCell ReadNumber(Column column, string cell, NumberCell number)
    {
        if (number.Problem is not null)
        {
            return WrittenNumber.Read(cell).IsNumber
                ? new(double.NaN, $"In {Prose.Quote(column.Name)}, {number.Problem}")
                : CovariateCell.Refused(column.Name, $"must be a number such as 12 or 12.5, not {Prose.Quote(cell)}.");
        }

        var value = CovariateCell.Checked(covariate, column.Name, number.Value);
        if (value.Problem is null && number.IsOpen)
        {
            var message =
                $"{covariate.Title} is given as {Prose.Quote(cell)}, "
                + $"and is read as {covariate.Describe(number.Value)}.";
            return new(number.Value, Notice: new(Notice.OpenGroup, message));
        }

        return value;
    }
}
