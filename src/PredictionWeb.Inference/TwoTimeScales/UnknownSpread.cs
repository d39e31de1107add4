using System.Numerics.Tensors;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// The variance that a patient's imputed values add to their curves. Age and the covariates move by one standard
/// deviation each way. Strata are not ordered, so each other stratum counts by its probability.
/// </summary>
internal sealed class UnknownSpread
{
    private readonly TwoTimeScalesModel model;
    private readonly SurfacePatient subject;
    private readonly (SurfacePatient Below, SurfacePatient Above)[] alternatives;
    private readonly (int Stratum, double Probability)[] otherStrata;

    public UnknownSpread(TwoTimeScalesModel model, Patient patient, SurfacePatient subject)
    {
        this.model = model;
        this.subject = subject;
        SurfacePatient Moved(Patient other) => model.Locate(other) with { Stratum = subject.Stratum };
        var pairs = model.Inputs().All(patient.Knows) ? [] : patient.Alternatives();
        alternatives = [.. pairs.Select(pair => (Moved(pair.Below), Moved(pair.Above)))];

        var imputesStratum = alternatives.Length > 0 && !model.StratifiedBy.All(patient.Knows);
        otherStrata = imputesStratum ? OtherStrata(patient) : [];
    }

    /// <summary>As <c>[curve][time]</c>. If an <paramref name="age"/> is given, it is taken as known.</summary>
    public double[][] Variance(List<LinearisedCurve> curves, double? age = null)
    {
        var times = curves[0].Times;
        List<LinearisedCurve> Trace(SurfacePatient other) =>
            model.Trace(other with { Age = age ?? other.Age }, times, gradients: false);

        double[][] variance = [.. curves.Select(_ => new double[times.Length])];
        foreach (var (below, above) in alternatives)
        {
            AddSpread(curves, Trace(below), Trace(above), weight: 1, variance);
        }

        // The spread is the square of half the difference, and here the whole difference is the deviation.
        const double WholeDifference = 4;
        foreach (var (stratum, probability) in otherStrata)
        {
            var inStratum = Trace(subject with { Stratum = stratum });
            AddSpread(curves, curves, inStratum, WholeDifference * probability, variance);
        }

        return variance;
    }

    private static void AddSpread(
        List<LinearisedCurve> curves,
        List<LinearisedCurve> below,
        List<LinearisedCurve> above,
        double weight,
        double[][] variance
    )
    {
        foreach (var (index, curve) in curves.Index())
        {
            var spread = new double[curve.Times.Length];
            curve.AddSpread(below[index], above[index], spread);
            TensorPrimitives.MultiplyAdd(spread, weight, variance[index], variance[index]);
        }
    }

    /// <summary>A covariate's design columns are the probabilities of its groups after the first.</summary>
    private static double Probability(Patient patient, string covariate, int group)
    {
        var columns = patient.Design([covariate]);
        return Math.Clamp(group == 0 ? 1 - columns.Sum() : columns.ElementAtOrDefault(group - 1), 0, 1);
    }

    private (int Stratum, double Probability)[] OtherStrata(Patient patient)
    {
        var others = new List<(int, double)>();
        foreach (var (index, stratum) in model.Strata.Index())
        {
            var probability = 1.0;
            foreach (var (covariate, group) in model.StratifiedBy.Zip(stratum.Groups))
            {
                probability *= Probability(patient, covariate, group);
            }

            if (index != subject.Stratum && probability > 0)
            {
                others.Add((index, probability));
            }
        }

        return [.. others];
    }
}
