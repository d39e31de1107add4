using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>A model with the coding that it was fitted under. Each fold of a cross-validation has knots of its own.</summary>
public sealed record CodedModel(Model Model, Covariate[] Coding);

/// <summary>Predictions for the patients of <c>Cohort</c>, as <c>Values[target][time][patient]</c>.</summary>
public sealed record CohortPredictions(Cohort Cohort, double[][][] Values)
{
    private const int PatientsAtOnce = 512;

    /// <summary>Asks <paramref name="modelFor"/> each position for that patient's curves. Patients who get no finite answer are left out.</summary>
    public static CohortPredictions Of(
        Cohort cohort,
        Func<int, CodedModel> modelFor,
        Target[] targets,
        double[] times,
        FitContext context
    )
    {
        var values = Array.ConvertAll(targets, _ => Matrix.Zero(times.Length, cohort.Count));
        var (answered, parts) = (new bool[cohort.Count], (cohort.Count + PatientsAtOnce - 1) / PatientsAtOnce);
        Cores.Map(parts, part =>
        {
            context.Report((double)part / parts, "");
            var notices = new List<Notice>();
            for (var i = part * PatientsAtOnce; i < Math.Min((part + 1) * PatientsAtOnce, cohort.Count); i++)
            {
                notices.Clear();
                var (model, coding) = modelFor(i);
                var curves = model.Evaluate(
                    new(coding, [.. cohort.PatientAt(i).Values]),
                    times,
                    gradients: false,
                    notices
                );
                answered[i] = curves.Count > 0;
                for (var k = 0; k < targets.Length && answered[i]; k++)
                {
                    var curve = curves.Find(own => own.Id.Name == targets[k].Curve)!;
                    for (var point = 0; point < times.Length; point++)
                    {
                        values[k][point][i] = targets[k].Harm(curve.Estimate(point), times[point]);
                        answered[i] &= double.IsFinite(values[k][point][i]);
                    }
                }
            }

            return part;
        });
        if (!answered.Contains(false))
        {
            return new(cohort, values);
        }

        int[] kept = [.. Enumerable.Range(0, cohort.Count).Where(i => answered[i])];
        return new(
            cohort.Select(kept),
            [.. values.Select(byTime => Array.ConvertAll(byTime, own => Array.ConvertAll(kept, i => own[i])))]
        );
    }
}
