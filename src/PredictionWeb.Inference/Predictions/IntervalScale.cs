namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// The scale on which an estimate is taken to be Normal, so that its interval keeps to the values it can have.
/// </summary>
public enum IntervalScale
{
    Identity,
    Log,
    LogLog,
    ComplementaryLogLog,
    Logit,
    Probit,
    LogitOfShareOfTime,
}
