using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A category's levels, recoding and missing codes, seen as one level for each value of its column.</summary>
public sealed class LevelMeanings
{
    private readonly CovariateRecipe covariate;
    private readonly string[] values;
    private readonly Func<string, bool> isMissing;
    private readonly Dictionary<string, int> index;

    /// <summary>The table must have the covariate's column.</summary>
    public LevelMeanings(CovariateRecipe covariate, Table table)
    {
        var column = table.Find(covariate.Column ?? covariate.Name)!;
        (this.covariate, values, isMissing) = (
            covariate,
            [.. column.Values.DistinctBy(CellText.Key)],
            CovariateReader.MissingTest(covariate.Missing, column)
        );
        Levels = covariate.Levels ?? CovariateReader.FoundLevels(covariate, column, new(table));
        index = CovariateReader.LevelIndex(covariate, Levels);
    }

    /// <summary>The first is the reference.</summary>
    public string[] Levels { get; }

    /// <summary>Whether every value has a level or is unknown.</summary>
    public bool IsComplete => values.All(value => Of(value) is not null || IsUnknown(value));

    /// <summary>Null for a value that is unknown, or that the recipe does not cover.</summary>
    public string? Of(string value) => index.TryGetValue(CellText.Key(value), out var level) ? Levels[level] : null;

    public bool IsUnknown(string value) => Of(value) is null && isMissing(value);

    /// <summary>The covariate in which the value has this level, or is unknown. Unless <paramref name="keepLevels"/>, the level may be new, and one that loses its last value goes.</summary>
    public CovariateRecipe With(string value, string? level, bool keepLevels)
    {
        var before = Of(value);
        var alone = !keepLevels && before is not null && values.Count(own => Of(own) == before) == 1;
        var existing = Levels.FirstOrDefault(own =>
            level is not null && CellText.Key(own) == CellText.Key(level) && !(alone && own == before)
        );
        level = existing ?? level;
        var wanted = values.ToLookup(own => CellText.Key(own) == CellText.Key(value) ? level : Of(own));
        string[] levels =
        [
            .. Levels
                .Select(own => alone && own == before ? (existing is null ? level : null) : own)
                .Append(level)
                .OfType<string>()
                .Distinct(),
        ];
        var recode = levels
            .Where(own => wanted[own].Any(cell => CellText.Key(cell) != CellText.Key(own)))
            .ToDictionary(own => own, own => wanted[own].ToArray());
        var missing = (covariate.Missing ?? [])
            .Where(code => CellText.Key(code) != CellText.Key(value))
            .Concat(level is null ? [value] : [])
            .ToArray();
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
            Levels = [level, .. Levels.Where(own => own != level)],
        };
}
