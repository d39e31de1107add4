using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PredictionWeb.Inference.RoystonParmar;

/// <summary>
/// What the linear predictor η is: the log cumulative hazard, the log odds of failure, or its probit.
/// </summary>
public enum SurvivalScale
{
    Hazard,
    Odds,
    Normal,
}

internal static class SurvivalScales
{
    /// <summary>
    /// The Normal tail underflows past 37; from here on, the series for Mills' ratio is exact to 1e-10.
    /// </summary>
    private const double TailSeriesFrom = 30;

    /// <summary>The cumulative hazard H = -log S at η, with H', and the derivative of log H'.</summary>
    public static (double Cumulative, double Slope, double LogSlopeDerivative) At(this SurvivalScale scale, double eta)
    {
        if (scale == SurvivalScale.Hazard)
        {
            var cumulative = Math.Exp(eta);
            return (cumulative, cumulative, 1);
        }

        if (scale == SurvivalScale.Odds)
        {
            var failure = 1 / (1 + Math.Exp(-eta));
            return (Math.Max(eta, 0) + Math.Log(1 + Math.Exp(-Math.Abs(eta))), failure, 1 - failure);
        }

        var logDensity = -eta * eta / 2 - Constants.LogSqrt2Pi;
        var inverseSquare = 1 / (eta * eta);
        var logTail =
            eta < TailSeriesFrom
                ? Math.Log(Normal.CDF(0, 1, -eta))
                : logDensity
                    - Math.Log(eta)
                    + Math.Log(1 - inverseSquare * (1 - inverseSquare * (3 - 15 * inverseSquare)));
        var normalHazard = Math.Exp(logDensity - logTail);
        return (-logTail, normalHazard, normalHazard - eta);
    }

    /// <summary>The η at which survival is <paramref name="survival"/>.</summary>
    public static double Link(this SurvivalScale scale, double survival) =>
        scale switch
        {
            SurvivalScale.Hazard => Math.Log(-Math.Log(survival)),
            SurvivalScale.Odds => Math.Log((1 - survival) / survival),
            _ => -Normal.InvCDF(0, 1, survival),
        };
}
