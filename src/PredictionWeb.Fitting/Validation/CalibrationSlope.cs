using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>The slope of a weighted logistic regression of the outcome on the logit of the predicted risk.</summary>
internal static class CalibrationSlope
{
    /// <summary>Risks are kept this far from 0 and 1, so that their logits are finite.</summary>
    private const double SmallestRisk = 1e-9;

    /// <summary>Logits with a smaller standard deviation differ only by rounding.</summary>
    private const double SmallestSpread = 1e-8;

    private const int Slope = 1;

    /// <summary>Null if the risks are all the same, or separate the cases from the controls.</summary>
    public static Measurement? Of(KnownOutcomes known, double[] risk)
    {
        var logits = StandardColumn.InPlace(Array.ConvertAll(risk, Logit));
        if (logits.Scale < SmallestSpread)
        {
            return null;
        }

        try
        {
            var x = logits.Values;
            double[] calibrated = [logits.Mean, logits.Scale];
            var fit = Newton.Maximise(line => Evaluate(known, x, line), calibrated, CancellationToken.None);
            var bread = fit.Information.Inverse()[Slope];
            double Residual(int i) => known.Case[i] - Expit(LineAt(fit.Point, x[i]));
            var direct = known.Each(i => known.Weight[i] * Residual(i) * LineAt(bread, x[i]));
            var se = KnownOutcomes.StandardError(known.Influence(direct, direct));
            return Measurement.Plain(fit.Point[Slope] / logits.Scale, se / logits.Scale);
        }
        catch (NoMaximumException)
        {
            return null;
        }
    }

    private static double Logit(double risk)
    {
        var held = Math.Clamp(risk, SmallestRisk, 1 - SmallestRisk);
        return Math.Log(held / (1 - held));
    }

    private static double Expit(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    private static double LineAt(double[] line, double x) => line[0] + line[Slope] * x;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Objective Evaluate(KnownOutcomes known, double[] x, double[] line)
    {
        var logLikelihood = 0.0;
        var gradient = new double[2];
        var information = Matrix.Zero(2, 2);
        for (var i = 0; i < x.Length; i++)
        {
            var weight = known.Weight[i];
            if (weight == 0)
            {
                continue;
            }

            var sign = known.IsCase(i) ? 1 : -1;
            var ofOutcome = Expit(sign * LineAt(line, x[i]));
            var residual = weight * sign * (1 - ofOutcome);
            var variance = weight * ofOutcome * (1 - ofOutcome);
            logLikelihood += weight * Math.Log(ofOutcome);
            gradient[0] += residual;
            gradient[Slope] += residual * x[i];
            information[0][0] += variance;
            information[Slope][0] += variance * x[i];
            information[Slope][Slope] += variance * x[i] * x[i];
        }

        return new(logLikelihood, gradient, Matrix.Mirrored(information));
    }
}
