using System.Globalization;
using System.Text.RegularExpressions;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>
/// Rewrites a message about a recipe for someone who uses the forms: it names their fields in place of the keys.
/// </summary>
/// <param name="recipe">The recipe that the message is about.</param>
/// <param name="fileWords">Names and values from the file. In quotes they look like keys, but must stay.</param>
internal sealed partial class PageWording(Recipe recipe, IEnumerable<string> fileWords)
{
    private readonly HashSet<string> usersWords =
    [
        .. fileWords,
        .. recipe.Columns(),
        .. recipe.Columns().Values,
        .. recipe.CovariateNames(),
        .. recipe.Models.Select(model => model.Name),
        .. recipe.Outcomes().SelectMany(outcome => outcome.Causes).Select(cause => cause.Name),
    ];

    public string Of(string message)
    {
        var reworded = RecipePath().Replace(message, PlaceOf);
        foreach (var (ofRecipe, ofPage) in PageWords.Phrases)
        {
            reworded = reworded.Replace(ofRecipe, ofPage, StringComparison.Ordinal);
        }

        return QuotedWord().Replace(reworded, quoted => LabelOf(quoted.Groups["word"].Value) ?? quoted.Value);
    }

    private static string Field(string key) => PageWords.Labels.TryGetValue(key, out var label) ? $"“{label}”" : key;

    /// <summary>Null for a word that is no key.</summary>
    private string? LabelOf(string word) =>
        PageWords.Labels.ContainsKey(word) && !usersWords.Contains(word) ? Field(word) : null;

    /// <summary>Turns "In the recipe, 'covariates[0].min'" into "For 'age', “Lowest allowed”".</summary>
    private string PlaceOf(Match path)
    {
        var keys = path.Groups["key"].Captures.Select(key => key.Value).ToList();
        var field = Field(keys.FindLast(PageWords.Labels.ContainsKey) ?? keys[^1]);
        var index = path.Groups["index"].Captures.FirstOrDefault()?.Value;
        var position = index is null ? -1 : int.Parse(index, CultureInfo.InvariantCulture);
        var owner = keys[0] switch
        {
            "covariates" => recipe.Covariates.ElementAtOrDefault(position)?.Name,
            "models" => recipe.Models.ElementAtOrDefault(position)?.Name,
            _ => null,
        };
        return owner is null ? field : $"For {Prose.Quote(owner)}, {field}";
    }

    [GeneratedRegex(@"In the recipe, '((?<key>[^'.\[]+)(\[(?<index>[0-9]{1,6})\])?(\.|(?=')))+'")]
    private static partial Regex RecipePath();

    [GeneratedRegex("'(?<word>[A-Za-z0-9]+)'")]
    private static partial Regex QuotedWord();
}
