using System.Text.RegularExpressions;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Validations;

/// <summary>
/// Suggests the calculator's level for a value that a file spells differently. It never guesses what a numeric code
/// means, and suggests nothing where two levels are possible.
/// </summary>
internal static partial class LevelMatcher
{
    private static readonly string[] RomanNumerals = ["i", "ii", "iii", "iv"];

    private static readonly string[] Negations = ["no", "non", "not", "never", "without", "other", "unknown"];

    private static readonly string[][] Synonyms =
    [
        ["yes", "y", "true"],
        ["no", "n", "false"],
        ["male", "m", "man"],
        ["female", "f", "woman"],
        ["positive", "pos"],
        ["negative", "neg"],
        ["lower", "distal"],
        ["middle", "mid"],
        ["upper", "proximal"],
    ];

    /// <summary>The covariate with a level for each value that lacks one, where one can be suggested.</summary>
    public static CovariateRecipe WithSuggestedLevels(CovariateRecipe located, Covariate covariate, MappedFile file)
    {
        var values = located.ValueColumn() is { } column ? file.ValuesOf(column) : [];
        if (covariate.Levels is not { } levels || values.Count > LevelTable.MaxValues)
        {
            return located;
        }

        foreach (var value in values.Select(cells => cells.Values.Single()))
        {
            var meanings = new LevelMeanings(located with { Levels = levels }, file.Table);
            var level = Suggest(value, levels);
            if (meanings.NeedsLevel(value) && (level is not null || NotAssessed().IsMatch(value)))
            {
                located = meanings.With(value, level, keepLevels: true);
            }
        }

        return located;
    }

    public static string? Suggest(string value, string[] levels)
    {
        Func<string, string, bool>[] tests = [Prose.SameName, AreSynonyms, IsSameTnm, IsWithinGrades, SharesWords];
        var matches = tests.Select(test => Array.FindAll(levels, level => test(value, level)));
        return matches.FirstOrDefault(found => found.Length > 0) is [var only] ? only : null;
    }

    /// <summary>Whether many different covariates have such a level.</summary>
    public static bool IsGeneric(string level)
    {
        var isAnswer = Usual(CellText.Key(level)) is "yes" or "no" or "positive" or "negative";
        var isDegree = ColumnName.Has(level, "low medium moderate high absent present none");
        return isAnswer || isDegree || Grades(level) is not null || !level.Any(char.IsLetter);
    }

    private static string Usual(string word) => Array.Find(Synonyms, words => words.Contains(word))?[0] ?? word;

    private static bool AreSynonyms(string value, string level) =>
        Usual(CellText.Key(value)) == Usual(CellText.Key(level));

    /// <summary>"pT4a" is a "T4".</summary>
    private static bool IsSameTnm(string value, string level)
    {
        var match = Tnm().Match(value);
        return match.Success && Prose.SameName(match.Groups["category"].Value, level);
    }

    /// <summary>"G3" lies within "III-IV".</summary>
    private static bool IsWithinGrades(string value, string level)
    {
        if (Grades(value) is not { } inner || Grades(level) is not { } outer)
        {
            return false;
        }

        return outer.From <= inner.From && inner.To <= outer.To;
    }

    /// <summary>The range of a grade or a stage, such as "Grade 2", "IIb" or "1-2"; null for any other text.</summary>
    private static (int From, int To)? Grades(string text)
    {
        static int Number(string numeral) =>
            char.IsDigit(numeral[0]) ? numeral[0] - '0' : Array.IndexOf(RomanNumerals, CellText.Key(numeral)) + 1;

        var numerals = GradeRange().Match(text).Groups["numeral"].Captures;
        return numerals.Count == 0 ? null : (Number(numerals[0].Value), Number(numerals[^1].Value));
    }

    /// <summary>"Squamous cell carcinoma" is "squamous", but "non-squamous" is not.</summary>
    private static bool SharesWords(string value, string level)
    {
        var valueWords = ColumnName.Words(value).ToHashSet();
        var levelWords = ColumnName.Words(level).ToHashSet();
        var isNegated = valueWords.Concat(levelWords).Intersect(Negations).Any();
        var areNames = !IsGeneric(level) && !(value + level).Any(char.IsDigit) && valueWords.Count > 0;
        var isOneOfAlternatives = levelWords.Contains("or") && valueWords.IsSubsetOf(levelWords);
        return areNames && !isNegated && (valueWords.IsSupersetOf(levelWords) || isOneOfAlternatives);
    }

    [GeneratedRegex(@"^[ycp]{0,2}(?<category>[TNM][0-4])([a-d]|mi)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Tnm();

    [GeneratedRegex(
        @"^(grade|stage|g)? ?(?<numeral>[1-4]|iv|i{1,3})[a-c]?( ?- ?(?<numeral>[1-4]|iv|i{1,3}))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex GradeRange();

    /// <summary>In the TNM system, X means that the category could not be assessed.</summary>
    [GeneratedRegex(@"^[ycp]{0,2}[TNMG]X$", RegexOptions.IgnoreCase)]
    private static partial Regex NotAssessed();
}
