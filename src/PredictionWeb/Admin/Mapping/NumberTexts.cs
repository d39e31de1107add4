using System.Globalization;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A number's recoding, seen as one number for each text such as "&lt;1".</summary>
internal static class NumberTexts
{
    private const int MostOffered = 12;

    /// <summary>The column's texts that need a number, and those that have been given one.</summary>
    public static List<string> Of(CovariateRecipe covariate, MappedFile file)
    {
        var column = file.Profile(covariate.ValueColumn());
        var inFile = column is null ? [] : file.UnreadableNumbersIn(column);
        var offered = inFile.ExceptBy(covariate.Missing?.Select(CellText.Key) ?? [], CellText.Key).Take(MostOffered);
        return [.. offered.Concat(Pairs(covariate).Select(pair => pair.Text)).DistinctBy(CellText.Key)];
    }

    /// <summary>Whether the covariate's numbers are not simply those of the file.</summary>
    public static bool NeedsAttention(CovariateRecipe covariate, MappedFile file) =>
        covariate.DivideBy is not null || Of(covariate, file).Count > 0;

    public static double? NumberFor(this CovariateRecipe covariate, string text)
    {
        var numbers = Pairs(covariate).Where(pair => Prose.SameName(pair.Text, text)).Select(pair => pair.Number);
        return numbers.Select(CovariateRecipe.NumberOf).FirstOrDefault();
    }

    public static CovariateRecipe WithNumberFor(this CovariateRecipe covariate, string text, double? number)
    {
        var pairs = Pairs(covariate).Where(pair => !Prose.SameName(pair.Text, text)).ToList();
        if (number is not null)
        {
            pairs.Add((number.Value.ToString(CultureInfo.InvariantCulture), text));
        }

        var byNumber = pairs.GroupBy(pair => pair.Number, pair => pair.Text);
        var recode = byNumber.ToDictionary(texts => texts.Key, texts => texts.ToArray());
        return covariate with { Recode = recode.Count > 0 ? recode : null };
    }

    private static IEnumerable<(string Number, string Text)> Pairs(CovariateRecipe covariate) =>
        covariate.Recode?.SelectMany(entry => entry.Value.Select(text => (entry.Key, text))) ?? [];
}
