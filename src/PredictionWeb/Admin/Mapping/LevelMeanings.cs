using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A category's levels, recoding and missing codes, seen as one level for each value of its column.</summary>
public sealed class LevelMeanings
{
    private readonly CovariateRecipe covariate;
    private readonly string[] values;
    private readonly Func<string, bool> isMissingCode;
    private readonly Dictionary<string, int> levelIndex;

    /// <summary>The table must have the covariate's column.</summary>
    public LevelMeanings(CovariateRecipe covariate, Table table)
    {
        var column = table.Find(covariate.Column ?? covariate.Name)!;
        this.covariate = covariate;
        values = [.. column.Values.DistinctBy(CellText.Key)];
        isMissingCode = CovariateReader.MissingTest(covariate.Missing, column);
        Levels = covariate.Levels ?? CovariateReader.FoundLevels(covariate, column, new(table));
        levelIndex = CovariateReader.LevelIndex(covariate, Levels);
    }

    public string[] Levels { get; }

    public string Reference => Levels[0];

    public bool IsComplete => !values.Any(NeedsLevel);

    /// <summary>The value's level; null for a value that is missing, or that the recipe does not cover.</summary>
    public string? Of(string value) =>
        levelIndex.TryGetValue(CellText.Key(value), out var index) ? Levels[index] : null;

    public bool NeedsLevel(string value) => Of(value) is null && !isMissingCode(value);

    /// <summary>
    /// The covariate in which the value has this level, or with null is missing. Unless <paramref name="keepLevels"/>,
    /// the level may be new, and a level that loses its last value is removed.
    /// </summary>
    public CovariateRecipe With(string value, string? level, bool keepLevels)
    {
        var emptiedLevel = keepLevels ? null : LevelOfOnly(value);
        var existingLevel = Levels.FirstOrDefault(other => other != emptiedLevel && IsSame(other, level));
        var newLevel = existingLevel ?? level;

        // A new name takes the position of the level that it replaces, so the reference stays the reference.
        var replacement = existingLevel is null ? newLevel : null;
        var remaining = Levels.Select(other => other == emptiedLevel ? replacement : other);
        var levels = remaining.Append(newLevel).OfType<string>().Distinct().ToArray();

        var valuesByLevel = values.ToLookup(other => IsSame(other, value) ? newLevel : Of(other));
        var recode = levels
            .Where(name => valuesByLevel[name].Any(cell => !IsSame(cell, name)))
            .ToDictionary(name => name, name => valuesByLevel[name].ToArray());

        var otherCodes = (covariate.Missing ?? []).Where(code => !IsSame(code, value));
        string[] missing = newLevel is null ? [.. otherCodes, value] : [.. otherCodes];
        return covariate with
        {
            Levels = levels,
            Recode = recode.Count > 0 ? recode : null,
            Missing = missing.Length > 0 ? missing : null,
        };
    }

    public CovariateRecipe WithReference(string level) =>
        covariate with
        {
            Levels = [level, .. Levels.Where(other => other != level)],
        };

    private static bool IsSame(string text, string? other) =>
        other is not null && CellText.Key(text) == CellText.Key(other);

    /// <summary>The value's level, if no other value has it.</summary>
    private string? LevelOfOnly(string value)
    {
        var level = Of(value);
        return values.Count(other => Of(other) == level) == 1 ? level : null;
    }
}
