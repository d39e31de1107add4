using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Landmark;

/// <summary>A landmark model's curves at the given prediction times. Each part is one block of the gradients.</summary>
internal sealed class LandmarkCurves(LandmarkModel model, double[] times, bool gradients)
{
    private readonly LandmarkPart[] parts = model.Parts();

    /// <summary>
    /// The curves of a model that has a baseline, in the order of <see cref="LandmarkModel.Curves"/>.
    /// </summary>
    public List<LinearisedCurve> Of(double[] z)
    {
        var hazards = HazardsOf(z);
        return model.Causes is null
            ? [Survival(hazards), RatioToReference(z)]
            : [Survival(hazards), AllCauseRatio(hazards), .. Incidences(hazards)];
    }

    /// <summary>The hazard ratio of a model with one part.</summary>
    public LinearisedCurve RatioToReference(double[] z)
    {
        double[] contrast = [.. z.Zip(model.Reference, (value, reference) => value - reference)];
        return Ratio(part: 0, contrast);
    }

    /// <summary>exp(contrast'(γ0 + γ1 r + γ2 r²)) in one part.</summary>
    public LinearisedCurve Ratio(int part, double[] contrast)
    {
        var coefficients = model.CoefficientsOf(part).Values;
        var values = new double[times.Length];
        var slopes = NewGradients();
        for (var i = 0; i < times.Length; i++)
        {
            var x = new double[coefficients.Length];
            TimePowers.Expand(contrast, times[i] / model.Span, model.Degree, x);
            values[i] = Math.Exp(TensorPrimitives.Dot<double>(x, coefficients));
            TensorPrimitives.Multiply(x, values[i], x);
            slopes?[i][part] = x;
        }

        return new(CurveId.HazardRatio, times, values, slopes, IntervalScale.Log);
    }

    private static double Total(WindowHazard[] hazards) => hazards.Sum(hazard => hazard.Total);

    /// <summary>As <c>[time][part]</c>.</summary>
    private WindowHazard[][] HazardsOf(double[] z) =>
        Array.ConvertAll(times, s => Array.ConvertAll(parts, part => part.HazardOf(z, s, model)));

    private double[]?[][]? NewGradients() =>
        gradients ? Array.ConvertAll(times, _ => new double[]?[model.PartCount]) : null;

    private LinearisedCurve Survival(WindowHazard[][] hazards)
    {
        var values = Array.ConvertAll(hazards, atTime => Math.Exp(-Total(atTime)));
        var slopes = NewGradients();
        for (var i = 0; slopes is not null && i < times.Length; i++)
        {
            for (var part = 0; part < parts.Length; part++)
            {
                slopes[i][part] = hazards[i][part].Gradient(-values[i] * hazards[i][part].Total);
            }
        }

        return new(CurveId.DynamicSurvival, times, values, slopes, IntervalScale.LogLog);
    }

    /// <summary>
    /// The patient's cumulative hazard of any event over the window, divided by the reference patient's. This is the
    /// mean of the causes' hazard ratios, weighted by their shares of the reference patient's hazard.
    /// </summary>
    private LinearisedCurve AllCauseRatio(WindowHazard[][] hazards)
    {
        var references = HazardsOf(model.Reference);
        var values = new double[times.Length];
        var slopes = NewGradients();
        for (var i = 0; i < times.Length; i++)
        {
            var referenceTotal = Total(references[i]);
            values[i] = Total(hazards[i]) / referenceTotal;
            for (var part = 0; slopes is not null && part < parts.Length; part++)
            {
                var reference = references[i][part];
                var gradient = hazards[i][part].Gradient(hazards[i][part].Total / referenceTotal);
                var referenceSlope = -values[i] * reference.Total / referenceTotal;
                TensorPrimitives.MultiplyAdd(reference.LogGradient, referenceSlope, gradient, gradient);
                slopes[i][part] = gradient;
            }
        }

        return new(CurveId.HazardRatio, times, values, slopes, IntervalScale.Log);
    }

    private IEnumerable<LinearisedCurve> Incidences(WindowHazard[][] hazards)
    {
        WindowIncidence[] windows =
        [
            .. times.Select((s, i) => new WindowIncidence(hazards[i], s, s + model.Window, gradients)),
        ];
        for (var cause = 0; cause < parts.Length; cause++)
        {
            var values = new double[times.Length];
            var slopes = NewGradients();
            for (var i = 0; i < times.Length; i++)
            {
                values[i] = windows[i].Values[cause];
                for (var part = 0; slopes is not null && part < parts.Length; part++)
                {
                    slopes[i][part] = hazards[i][part].Gradient(windows[i].Slopes![cause][part]);
                }
            }

            var id = CurveId.DynamicCif(model.Outcome.Causes[cause].Name);
            yield return new(id, times, values, slopes, IntervalScale.ComplementaryLogLog);
        }
    }
}
