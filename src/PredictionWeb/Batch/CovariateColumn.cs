using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Batch;

/// <summary>A cell as a covariate's value (NaN for unknown), or the reason why it is none.</summary>
public readonly record struct CovariateCell(double Value, string? Problem = null, Notice? Notice = null);

/// <summary>Where a covariate stands in a table of patients, and how its cells are read: as the cohort's were.</summary>
public sealed class CovariateColumn(Covariate covariate, CovariateRecipe recipe)
{
    /// <summary>The headings that are looked for, in order. The recipe's comes first, so that the cohort's own file is read as the fit read it.</summary>
    public string[] Headings { get; } =
    [.. new[] { recipe.Column, covariate.Name, covariate.Title }.OfType<string>().DistinctBy(CellText.Key)];

    public Covariate Covariate => covariate;

    /// <summary>The levels and codes that its cells may hold.</summary>
    public IEnumerable<string> Values => recipe.Values().Concat(covariate.Levels ?? []);

    public static CovariateColumn[] Of(Calculator calculator)
    {
        var recipes =
            calculator.Recipe is { ValueKind: System.Text.Json.JsonValueKind.Object } stored
            && stored.TryGetProperty("covariates", out var listed)
                ? StrictJson.Read<CovariateRecipe[]>(listed, "calculator's recipe")
                : [];
        return Array.ConvertAll(calculator.Covariates, own => new CovariateColumn(
            own,
            Array.Find(recipes, recipe => Prose.SameName(recipe.Name, own.Name))
                ?? new() { Name = own.Name, Type = own.Type }
        ));
    }

    /// <summary>One entry for each distinct cell of the column, indexed by code.</summary>
    public CovariateCell[] Read(Column column, FileLayout layout)
    {
        var isMissing = CovariateReader.MissingTest(recipe.Missing, column);
        if (covariate.Levels is not { } levels)
        {
            return
            [
                .. Numbers
                    .Parse(column, isMissing, layout, covariate.Unit)
                    .Select((number, code) => Number(column, column.Values[code], number)),
            ];
        }

        var declared = CovariateReader.LevelIndex(recipe with { Recode = null, Missing = null }, levels);
        var recoded = CovariateReader.LevelIndex(recipe, levels);
        var isCohortsColumn = CellText.Key(column.Name) == CellText.Key(Headings[0]);
        CovariateCell Level(string cell) =>
            (
                declared.GetValueOrDefault(CellText.Key(cell), -1),
                recoded.GetValueOrDefault(CellText.Key(cell), -1)
            ) switch
            {
                // Under the calculator's own heading a level is itself, whatever the same text meant in the cohort's column.
                (>= 0 and var own, _) when !isCohortsColumn => new(own),
                (>= 0 and var own, >= 0 and var other) when own != other => new(
                    other,
                    Notice: new(
                        Notice.Recoded,
                        $"{Prose.Quote(cell)} in {Prose.Quote(column.Name)} is read as the level {Prose.Quote(levels[other])}, as it was in the cohort's file."
                    )
                ),
                (_, >= 0 and var level) => new(level),
                _ when isMissing(cell) => Unknown(column),
                _ => Refused(column, $"must be {Prose.Choices(levels)}, not {Prose.Quote(cell)}."),
            };
        return [.. column.Values.Select(Level)];
    }

    /// <summary>The covariate's heading in a template, and a value that reads back under it as the example's.</summary>
    public (string Heading, string Example) Template(Calculator calculator)
    {
        var example = calculator.Example.FirstOrDefault(pair => Prose.SameName(pair.Key, covariate.Name)).Value ?? "";
        var codes = Headings[0] == covariate.Name ? recipe.Recode : null;
        var isRecodedAway =
            codes?.Any(level =>
                level.Key != example && level.Value.Any(code => CellText.Key(code) == CellText.Key(example))
            ) == true;
        return (covariate.Name, isRecodedAway ? codes!.GetValueOrDefault(example)?.FirstOrDefault() ?? "" : example);
    }

    private static CovariateCell Refused(Column column, string problem) =>
        new(double.NaN, $"{Prose.Quote(column.Name)} {problem}");

    private CovariateCell Unknown(Column column) =>
        PatientReader.TryRead(covariate, null, out var value) is { } problem ? Refused(column, problem) : new(value);

    private CovariateCell Number(Column column, string cell, NumberCell number) =>
        number.Problem is not null && WrittenNumber.Read(cell).IsNumber
            ? new(double.NaN, $"In {Prose.Quote(column.Name)}, {number.Problem}")
        : number.Problem is not null ? Refused(column, $"must be a number such as 12 or 12.5, not {Prose.Quote(cell)}.")
        : double.IsNaN(number.Value) ? Unknown(column)
        : covariate.Requirement(number.Value) is { } requirement
            ? Refused(column, $"must be {requirement}, not {Prose.Number(number.Value)}.")
        : new(
            number.Value,
            Notice: !number.IsOpen
                ? null
                : new(
                    Notice.OpenGroup,
                    $"{covariate.Title} is given as {Prose.Quote(cell)}, and is read as {covariate.Describe(number.Value)}."
                )
        );
}
