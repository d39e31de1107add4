using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Validations;

/// <summary>Suggests the column that holds a calculator's covariate under another name.</summary>
internal sealed class ColumnMatcher(MappedFile file, IEnumerable<string> columnsInUse)
{
    /// <summary>A column is suggested only if at least this share of the rows gets a value from it.</summary>
    private const double SmallestShare = 0.5;

    /// <summary>Longer words are compared by their start, so "histology" matches "histologic".</summary>
    private const int StemLength = 7;

    private static readonly string[][] Synonyms =
    [
        ["sex", "gender"],
        ["marriage", "marital", "married"],
        ["site", "location", "subsite"],
        ["radiotherapy", "radiation"],
        ["chemotherapy", "chemo", "pharmaceutical"],
        ["size", "diameter"],
        ["nodes", "node", "nodal"],
        ["diagnosis", "dx"],
    ];

    private readonly HashSet<ColumnProfile?> taken = [.. columnsInUse.Select(file.Profile)];

    /// <summary>Null if no column is plausible. A column is suggested once.</summary>
    public CovariateRecipe? Suggest(Covariate covariate)
    {
        if (covariate.Onset)
        {
            return null;
        }

        var scored = file.Columns.Except(taken).Select(column => (Column: column!, Score: Score(column!, covariate)));
        var best = scored.Where(match => match.Score > 0).OrderByDescending(match => match.Score).FirstOrDefault();
        if (best.Column is null)
        {
            return null;
        }

        taken.Add(best.Column);
        return new()
        {
            Name = covariate.Name,
            Type = covariate.Type,
            Column = best.Column.Name,
        };
    }

    private static HashSet<string> Stems(string name)
    {
        static string Stem(string word)
        {
            var usual = Array.Find(Synonyms, words => words.Contains(word))?[0] ?? word;
            return usual[..Math.Min(usual.Length, StemLength)];
        }

        return [.. ColumnName.Words(name).Select(Stem)];
    }

    /// <summary>Words such as "yes", "I" and "2" are the levels of many covariates, so they identify none.</summary>
    private static bool HasDistinctiveLevels(Covariate covariate) =>
        covariate.Levels is { } levels && !levels.Any(LevelMatcher.IsGeneric);

    /// <summary>0 if the column is not plausible. The name counts most, then the share of rows.</summary>
    private double Score(ColumnProfile column, Covariate covariate)
    {
        var stems = Stems(column.Name);
        var hasName = stems.IsSupersetOf(Stems(covariate.Name)) || stems.IsSupersetOf(Stems(covariate.Title));
        var share = (double)UsableRows(column, covariate) / file.Table.RowCount;
        var isPlausible = share >= SmallestShare && (hasName || HasDistinctiveLevels(covariate));
        return isPlausible ? (hasName ? 1 : 0) + share : 0;
    }

    private int UsableRows(ColumnProfile column, Covariate covariate)
    {
        if (covariate.Levels is { } levels)
        {
            var matched = column.Values.Where(counted => LevelMatcher.Suggest(counted.Value, levels) is not null);
            return matched.Sum(counted => counted.Rows);
        }

        var isInRange =
            column.Median is { } median
            && covariate.Requirement(median) is null
            && covariate.Observed?.Contains(median) != false;
        return column.Type == ColumnType.Number && isInRange ? file.Table.RowCount - column.Missing : 0;
    }
}
