namespace PredictionWeb.Fitting.Recipes;

/// <summary>Where a covariate is in the file, and how it is coded.</summary>
public sealed record CovariateRecipe
{
    public required string Name { get; init; }

    public required CovariateType Type { get; init; }

    public string? Column { get; init; }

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

    /// <summary>Each level's values in the file.</summary>
    public Dictionary<string, string[]>? Recode { get; init; }

    public IEnumerable<string> Values() =>
        [.. Levels ?? [], .. Missing ?? [], .. Recode?.Values.SelectMany(values => values) ?? []];
}
