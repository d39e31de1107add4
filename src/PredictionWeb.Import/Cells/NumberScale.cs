namespace PredictionWeb.Import;

/// <summary>What a recipe or a calculator shows of the scale on which it takes a number.</summary>
/// <param name="LargestFitted">The largest value that the calculator was fitted to; null in a new fit.</param>
public sealed record NumberScale(
    string? Unit,
    double? Max = null,
    IReadOnlyList<double>? Cuts = null,
    double? LargestFitted = null
);
