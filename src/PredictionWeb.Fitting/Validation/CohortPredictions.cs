using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>Predictions for the patients of <c>Cohort</c>, as <c>Values[target][time][patient]</c>.</summary>
public sealed record CohortPredictions(Cohort Cohort, double[][][] Values)
{
    private const int PatientsAtOnce = 512;

    /// <summary>
    /// Asks <paramref name="modelFor"/> each position for that patient's curves. Patients who get no finite answer are
    /// left out.
    /// </summary>
    public static CohortPredictions Of(
        Cohort cohort,
        Func<int, CodedModel> modelFor,
        Target[] targets,
        double[] times,
        FitContext context
    )
    {
        var values = Array.ConvertAll(targets, _ => Matrix.Zero(times.Length, cohort.Count));
        var answered = new bool[cohort.Count];
        var parts = (cohort.Count + PatientsAtOnce - 1) / PatientsAtOnce;
        Cores.Map(parts, part =>
        {
            context.Report((double)part / parts, "");
            var notices = new List<Notice>();
            var end = Math.Min((part + 1) * PatientsAtOnce, cohort.Count);
            for (var i = part * PatientsAtOnce; i < end; i++)
            {
                notices.Clear();
                var (model, coding) = modelFor(i);
                var patient = new Patient(coding, [.. cohort.PatientAt(i).Values]);
                var curves = model.Evaluate(patient, times, gradients: false, notices);
                answered[i] = curves.Count > 0 && TryStore(curves, targets, times, values, i);
            }

            return part;
        });
        var predictions = new CohortPredictions(cohort, values);
        if (!answered.Contains(false))
        {
            return predictions;
        }

        return predictions.Among([.. Enumerable.Range(0, cohort.Count).Where(i => answered[i])]);
    }

    /// <summary>Writes one patient's predictions into <paramref name="values"/>; false if one is not finite.</summary>
    private static bool TryStore(
        List<LinearisedCurve> curves,
        Target[] targets,
        double[] times,
        double[][][] values,
        int position
    )
    {
        for (var k = 0; k < targets.Length; k++)
        {
            var target = targets[k];
            var curve = curves.Find(candidate => candidate.Id == target.Id)!;
            for (var point = 0; point < times.Length; point++)
            {
                var harm = target.Harm(curve.Estimate(point), times[point]);
                if (!double.IsFinite(harm))
                {
                    return false;
                }

                values[k][point][position] = harm;
            }
        }

        return true;
    }

    private CohortPredictions Among(int[] positions)
    {
        double[] Pick(double[] byPatient) => Array.ConvertAll(positions, i => byPatient[i]);
        return new(Cohort.Select(positions), Array.ConvertAll(Values, byTime => Array.ConvertAll(byTime, Pick)));
    }
}
