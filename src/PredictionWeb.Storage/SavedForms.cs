using System.Text.Json;
using System.Text.Json.Nodes;

namespace PredictionWeb.Storage;

/// <summary>The entries of each form that was filled in for a cohort, as one JSON text.</summary>
public static class SavedForms
{
    /// <summary>The name of the form that makes a calculator.</summary>
    public const string Calculator = "calculator";

    private const string Key = "forms";

    /// <summary>Each form's entries, by its name. The first release stored only the recipe of a calculator.</summary>
    internal static Dictionary<string, string> Read(string? stored)
    {
        if (stored is null)
        {
            return [];
        }

        var forms = JsonNode.Parse(stored)?[Key]?.Deserialize<Dictionary<string, string>>();
        return forms ?? new() { [Calculator] = $$"""{"recipe":{{stored}}}""" };
    }

    internal static string Write(Dictionary<string, string> forms) =>
        new JsonObject { [Key] = JsonSerializer.SerializeToNode(forms) }.ToJsonString();
}
