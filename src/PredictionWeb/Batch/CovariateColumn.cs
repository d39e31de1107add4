using System.Text.Json;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Batch;

/// <summary>A cell as a covariate's value (NaN for unknown), or the reason why it is none.</summary>
public readonly record struct CovariateCell(double Value, string? Problem = null, Notice? Notice = null);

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

    public Covariate Covariate => covariate;

    /// <summary>The levels and codes that its cells may hold.</summary>
    public IEnumerable<string> Values => recipe.Values().Concat(covariate.Levels ?? []);

    public static CovariateColumn[] Of(Calculator calculator)
    {
        var recipes = StoredRecipes(calculator);
        return Array.ConvertAll(calculator.Covariates, covariate => new CovariateColumn(
            covariate,
            RecipeOf(covariate, recipes)
        ));
    }

    /// <summary>One entry for each distinct cell of the column, indexed by code.</summary>
    public CovariateCell[] Read(Column column, FileLayout layout)
    {
        var isMissing = CovariateReader.MissingTest(recipe.Missing, column);
        if (covariate.Levels is { } levels)
        {
            return ReadLevels(column, levels, cell => isMissing(cell));
        }

        var numbers = Numbers.Parse(column, isMissing, layout, covariate.Unit);
        return [.. numbers.Select((number, code) => ReadNumber(column, column.Values[code], number))];
    }

    /// <summary>The covariate's heading in a template, and a value that reads back under it as the example's.</summary>
    public (string Heading, string Example) Template(Calculator calculator)
    {
        var example = calculator.Example.FirstOrDefault(pair => Prose.SameName(pair.Key, covariate.Name)).Value ?? "";
        var codes = Headings[0] == covariate.Name ? recipe.Recode : null;
        if (codes is null)
        {
            return (covariate.Name, example);
        }

        var otherCodes = codes.Where(level => level.Key != example).SelectMany(level => level.Value);
        var readsAsOtherLevel = otherCodes.Any(code => CellText.Key(code) == CellText.Key(example));
        var cell = readsAsOtherLevel ? codes.GetValueOrDefault(example)?.FirstOrDefault() : example;
        return (covariate.Name, cell ?? "");
    }

    private static CovariateRecipe[] StoredRecipes(Calculator calculator)
    {
        if (
            calculator.Recipe is { ValueKind: JsonValueKind.Object } stored
            && stored.TryGetProperty("covariates", out var covariates)
        )
        {
            return StrictJson.Read<CovariateRecipe[]>(covariates, "calculator's recipe");
        }

        return [];
    }

    private static CovariateRecipe RecipeOf(Covariate covariate, CovariateRecipe[] recipes) =>
        Array.Find(recipes, recipe => Prose.SameName(recipe.Name, covariate.Name))
        ?? new() { Name = covariate.Name, Type = covariate.Type };

    private static CovariateCell Refused(Column column, string problem) =>
        new(double.NaN, $"{Prose.Quote(column.Name)} {problem}");

    private CovariateCell Unknown(Column column) =>
        PatientReader.TryRead(covariate, null, out var value) is { } problem ? Refused(column, problem) : new(value);

    private CovariateCell[] ReadLevels(Column column, string[] levels, Func<string, bool> isMissing)
    {
        var levelByName = CovariateReader.LevelIndex(recipe with { Recode = null, Missing = null }, levels);
        var levelByCode = CovariateReader.LevelIndex(recipe, levels);
        var hasCohortHeading = CellText.Key(column.Name) == CellText.Key(Headings[0]);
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
                ? Unknown(column)
                : Refused(column, $"must be {Prose.Choices(levels)}, not {Prose.Quote(cell)}.");
        }
    }

    private CovariateCell ReadNumber(Column column, string cell, NumberCell number)
    {
        if (number.Problem is not null)
        {
            return WrittenNumber.Read(cell).IsNumber
                ? new(double.NaN, $"In {Prose.Quote(column.Name)}, {number.Problem}")
                : Refused(column, $"must be a number such as 12 or 12.5, not {Prose.Quote(cell)}.");
        }

        if (double.IsNaN(number.Value))
        {
            return Unknown(column);
        }

        if (covariate.Requirement(number.Value) is { } requirement)
        {
            return Refused(column, $"must be {requirement}, not {Prose.Number(number.Value)}.");
        }

        if (number.IsOpen)
        {
            var message =
                $"{covariate.Title} is given as {Prose.Quote(cell)}, "
                + $"and is read as {covariate.Describe(number.Value)}.";
            return new(number.Value, Notice: new(Notice.OpenGroup, message));
        }

        return new(number.Value);
    }
}
