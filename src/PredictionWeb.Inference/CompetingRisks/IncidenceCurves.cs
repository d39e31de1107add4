using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.CompetingRisks;

/// <summary>The curves of every model that is made of cause-specific hazards.</summary>
internal static class IncidenceCurves
{
    public static IEnumerable<CurveId> Ids(Outcome outcome) =>
        [
            CurveId.Survival,
            .. outcome.Causes.SelectMany(cause =>
                new[] { CurveId.HazardOf(cause.Name), CurveId.Cif(cause.Name), CurveId.Rmtl(cause.Name) }
            ),
        ];

    /// <summary>
    /// The curves in the order of <see cref="Ids"/>. <paramref name="blocks"/> is the model's number of coefficient blocks,
    /// or 0 for no gradients. A hazard that may be unbounded at time 0 is left out there.
    /// </summary>
    public static List<LinearisedCurve> Trace(
        Incidence incidence,
        CauseHazard[] causes,
        Outcome outcome,
        double[] times,
        int blocks,
        bool hazardAtZero
    )
    {
        LinearisedCurve Empty(string name, IntervalScale scale, double[] at) =>
            new(name, at, new double[at.Length], blocks > 0 ? new double[]?[at.Length][] : null, scale);
        var hazardTimes = hazardAtZero || times is not [0, ..] ? times : times[1..];
        var curves = new List<LinearisedCurve> { Empty(CurveName.Survival, IntervalScale.LogLog, times) };
        foreach (var cause in outcome.Causes)
        {
            curves.Add(Empty(CurveName.HazardOf(cause.Name), IntervalScale.Log, hazardTimes));
            curves.Add(Empty(CurveName.Cif(cause.Name), IntervalScale.ComplementaryLogLog, times));
            curves.Add(Empty(CurveName.Rmtl(cause.Name), IntervalScale.LogitOfShareOfTime, times));
        }

        for (var i = 0; i < times.Length; i++)
        {
            incidence.AdvanceTo(times[i]);
            curves[0].Values[i] = incidence.Survival;
            curves[0].Gradients?[i] = incidence.SurvivalGradient(blocks);
            for (var k = 0; k < causes.Length; k++)
            {
                curves[3 * k + 2].Values[i] = incidence.Cif(k);
                curves[3 * k + 2].Gradients?[i] = incidence.CifGradient(k, blocks);
                curves[3 * k + 3].Values[i] = incidence.Rmtl(k);
                curves[3 * k + 3].Gradients?[i] = incidence.RmtlGradient(k, blocks);
            }
        }

        for (var k = 0; k < causes.Length; k++)
        {
            var (hazard, gradient) = (curves[3 * k + 1], new double[blocks > 0 ? causes[k].Parameters : 0]);
            for (var i = 0; i < hazardTimes.Length; i++)
            {
                hazard.Values[i] = Math.Max(causes[k].At(hazardTimes[i], gradient), 0);
                hazard.Gradients?[i] = new double[]?[blocks];
                hazard.Gradients?[i][causes[k].Block] = causes[k].InCoefficients(gradient);
            }
        }

        return curves;
    }
}
