using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.CompetingRisks;

/// <summary>The curves of every model that is made of cause-specific hazards.</summary>
internal static class IncidenceCurves
{
    public static IEnumerable<CurveId> Ids(Outcome outcome)
    {
        yield return CurveId.Survival;
        foreach (var cause in outcome.Causes)
        {
            yield return CurveId.HazardOf(cause.Name);
            yield return CurveId.Cif(cause.Name);
            yield return CurveId.Rmtl(cause.Name);
        }
    }

    /// <summary>
    /// The curves in the order of <see cref="Ids"/>. <paramref name="blocks"/> is the model's number of coefficient
    /// blocks, or 0 for no gradients. A hazard that may be unbounded at time 0 is left out there.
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
        var survival = Empty(CurveId.Survival, IntervalScale.LogLog, times, blocks);
        var cifs = new LinearisedCurve[causes.Length];
        var timesLost = new LinearisedCurve[causes.Length];
        for (var k = 0; k < causes.Length; k++)
        {
            var name = outcome.Causes[k].Name;
            cifs[k] = Empty(CurveId.Cif(name), IntervalScale.ComplementaryLogLog, times, blocks);
            timesLost[k] = Empty(CurveId.Rmtl(name), IntervalScale.LogitOfShareOfTime, times, blocks);
        }

        for (var i = 0; i < times.Length; i++)
        {
            incidence.AdvanceTo(times[i]);
            survival.Values[i] = incidence.Survival;
            survival.Gradients?[i] = incidence.SurvivalGradient(blocks);
            for (var k = 0; k < causes.Length; k++)
            {
                cifs[k].Values[i] = incidence.Cif(k);
                cifs[k].Gradients?[i] = incidence.CifGradient(k, blocks);
                timesLost[k].Values[i] = incidence.Rmtl(k);
                timesLost[k].Gradients?[i] = incidence.RmtlGradient(k, blocks);
            }
        }

        var skipsZero = !hazardAtZero && times is [0, ..];
        var hazardTimes = skipsZero ? times[1..] : times;
        List<LinearisedCurve> curves = [survival];
        for (var k = 0; k < causes.Length; k++)
        {
            curves.Add(Hazard(causes[k], outcome.Causes[k].Name, hazardTimes, blocks));
            curves.Add(cifs[k]);
            curves.Add(timesLost[k]);
        }

        return curves;
    }

    private static LinearisedCurve Hazard(CauseHazard cause, string name, double[] times, int blocks)
    {
        var hazard = Empty(CurveId.HazardOf(name), IntervalScale.Log, times, blocks);
        var gradient = new double[blocks > 0 ? cause.Parameters : 0];
        for (var i = 0; i < times.Length; i++)
        {
            hazard.Values[i] = Math.Max(cause.At(times[i], gradient), 0);
            hazard.Gradients?[i] = new double[]?[blocks];
            hazard.Gradients?[i][cause.Block] = cause.InCoefficients(gradient);
        }

        return hazard;
    }

    private static LinearisedCurve Empty(CurveId id, IntervalScale scale, double[] times, int blocks)
    {
        var gradients = blocks > 0 ? new double[]?[times.Length][] : null;
        return new(id, times, new double[times.Length], gradients, scale);
    }
}
