namespace PredictionWeb.Inference;

/// <summary>A span of years or of a covariate's values, both ends included.</summary>
public sealed record Interval(double From, double To)
{
    public bool Contains(double value) => Times.AtMost(From, value) && Times.AtMost(value, To);
}
