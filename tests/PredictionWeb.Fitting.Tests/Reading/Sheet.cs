using System.Text;
using System.Text.Json.Nodes;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.Reading;

/// <summary>Reads a small file whose outcome is in 'fu' (years) and 'vital', unless a test says otherwise.</summary>
internal static class Sheet
{
    private const string UsualOutcome = """
        {
          "time": {"columns": ["fu"], "unit": "years"},
          "causes": [{"name": "death", "when": {"vital": ["deceased"]}}],
          "censored": {"vital": ["living"]}
        }
        """;

    /// <summary>Both arguments are the keys of an object, without its brackets.</summary>
    public static Recipe RecipeOf(string keys = "", string outcomeKeys = "")
    {
        var outcome = JsonNode.Parse(UsualOutcome)!;
        foreach (var (key, value) in JsonNode.Parse($"{{{outcomeKeys}}}")!.AsObject())
        {
            outcome[key] = value?.DeepClone();
        }

        var recipe = JsonNode.Parse($"{{{keys}}}")!;
        recipe["outcome"] = outcome;
        return Recipe.Read(Encoding.UTF8.GetBytes(recipe.ToJsonString()));
    }

    public static Table TableOf(string csv, Recipe recipe) =>
        Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)), recipe.Columns(), ImportLimits.Default);

    public static Study Read(string csv, string keys = "", string outcomeKeys = "")
    {
        var recipe = RecipeOf(keys, outcomeKeys);
        return Study.Read(TableOf(csv, recipe), recipe);
    }

    public static string Refusal(string csv, string keys = "", string outcomeKeys = "") =>
        Assert.Throws<RefusalException>(() => Read(csv, keys, outcomeKeys)).Message;

    /// <summary>A header and the rows numbered from 1.</summary>
    public static string Rows(string header, int count, Func<int, FormattableString> row) =>
        string.Join('\n', Enumerable.Range(1, count).Select(row).Select(FormattableString.Invariant).Prepend(header));

    /// <summary>Every third patient has died.</summary>
    public static string Vital(int patient) => patient % 3 == 0 ? "deceased" : "living";

    /// <summary>Each reason with its column and lines. Asserts that the account adds up.</summary>
    public static string[] Account(this Study study)
    {
        var summary = study.Summary();
        var leftOut = summary.Excluded.Sum(exclusion => exclusion.Rows);
        Assert.Equal(summary.Rows, summary.Used + (summary.MergedRows ?? 0) + leftOut);
        return [.. summary.Excluded.Select(row => $"{row.Reason}|{row.Column}|{string.Join(' ', row.FirstLines)}")];
    }

    public static double[] Days(this IEnumerable<double> years) =>
        [.. years.Select(time => Math.Round(time * 365.25, 6))];
}
