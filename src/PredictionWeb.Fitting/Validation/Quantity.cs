namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// What a prediction is: the risk of the event by a horizon, the years lost to it by then, or only a ranking of
/// patients.
/// </summary>
public enum Quantity
{
    Risk,
    TimeLost,
    Rank,
}
