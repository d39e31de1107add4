using System.Globalization;
using System.Text.Json.Serialization;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>Where a covariate is in the file, and how it is coded.</summary>
public sealed record CovariateRecipe
{
    public required string Name { get; init; }

    public required CovariateType Type { get; init; }

    public string? Column { get; init; }

    /// <summary>With <see cref="To"/>, two date columns. The number is the years between them.</summary>
    public string? From { get; init; }

    [JsonConverter(typeof(OneOrSeveral))]
    [JsonForms(typeof(string), typeof(string[]))]
    public string[]? To { get; init; }

    /// <summary>Left out, that of the outcome's time.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Changes the unit: the file's numbers, recoded ones included, are divided by it.</summary>
    public double? DivideBy { get; init; }

    /// <summary>Whether it is measured again at each visit.</summary>
    public bool? Updated { get; init; }

    public OnsetRecipe? Onset { get; init; }

    /// <summary>In a validation or recalibration, the value of every patient.</summary>
    public string? Constant { get; init; }

    public string? Label { get; init; }

    public string? Help { get; init; }

    public string[]? Missing { get; init; }

    public bool? Treatment { get; init; }

    public string? Unit { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public Transform? Transform { get; init; }

    /// <summary>Degrees of freedom of a restricted cubic spline.</summary>
    public int? Spline { get; init; }

    public double[]? Cuts { get; init; }

    public string[]? Levels { get; init; }

    /// <summary>The file's values for each level, or its texts for each number.</summary>
    public Dictionary<string, string[]>? Recode { get; init; }

    /// <summary>A number as a recipe writes it in quotes; null if the text is not one.</summary>
    public static double? NumberOf(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    /// <summary>The file's columns that it is read from.</summary>
    public string[] Columns()
    {
        if (Constant is not null)
        {
            return [];
        }

        if (Onset is not null)
        {
            return [.. Onset.Time.AllColumns(), .. Onset.When?.Columns() ?? []];
        }

        return From is null ? [Column ?? Name] : [From, .. To ?? []];
    }

    public IEnumerable<string> Values() =>
        [.. Levels ?? [], .. Missing ?? [], .. Recode?.Values.SelectMany(values => values) ?? []];
}

/// <summary>
/// Something that may happen during follow-up, such as a recurrence. Without <paramref name="When"/>, it happened to
/// those who have a <paramref name="Time"/>.
/// </summary>
public sealed record OnsetRecipe(TimeRecipe Time, Rule? When = null)
{
    public static string[] Levels => ["no", "yes"];
}
