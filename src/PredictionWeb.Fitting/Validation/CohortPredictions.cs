using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Predictions for the patients of <c>Cohort</c>, as <c>Values[target][time][patient]</c>. Each is what a request
/// would get, with the patient's gaps as unknown values. A model with a prediction window is asked with the values
/// known at each time, and leaves NaN where the patient is no longer at risk or cannot be asked.
/// </summary>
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
        double[][] NoPredictions(Target _) => Array.ConvertAll(times, _ => Vectors.Filled(cohort.Count, double.NaN));
        var predictions = new CohortPredictions(cohort, Array.ConvertAll(targets, NoPredictions));
        var answered = new bool[cohort.Count];
        var parts = (cohort.Count + PatientsAtOnce - 1) / PatientsAtOnce;
        Cores.Map(parts, part =>
        {
            context.Report((double)part / parts, "");
            var end = Math.Min((part + 1) * PatientsAtOnce, cohort.Count);
            for (var i = part * PatientsAtOnce; i < end; i++)
            {
                answered[i] = predictions.TryPredict(i, modelFor(i), targets, times);
            }

            return part;
        });
        if (!answered.Contains(false))
        {
            return predictions;
        }

        return predictions.Among([.. Enumerable.Range(0, cohort.Count).Where(i => answered[i])]);
    }

    /// <summary>An onset cannot have happened at time 0, so no request could say so.</summary>
    private static bool HasOnset(Model model, Covariate[] coding, double[] values) =>
        coding
            .Where((covariate, k) => covariate.Onset && values[k] > 0)
            .Any(onset => model.Inputs().Contains(onset.Name));

    private bool TryPredict(int position, CodedModel coded, Target[] targets, double[] times)
    {
        foreach (var (values, from, to) in Spells(position, coded, times))
        {
            var patient = new Patient(coded.Coding, values);
            var curves = coded.Model.Evaluate(patient, times[from..to], gradients: false, []);
            if (curves.Count == 0 || !TryStore(curves, targets, position, from))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The runs of times at which the patient is asked about with the same values.</summary>
    private IEnumerable<(double[] Values, int From, int To)> Spells(int position, CodedModel coded, double[] times)
    {
        var initial = Cohort.RecordedAt(position);
        if (coded.Model.PredictionWindow is null)
        {
            yield return (initial, 0, times.Length);
            yield break;
        }

        var hasHistory = Cohort.Variables.Any(variable => variable.History is not null);
        double[] ValuesAt(int point) =>
            hasHistory
                ? [.. Cohort.Variables.Select(variable => JudgedPatients.KnownValue(variable, position, times[point]))]
                : initial;

        var end = Times.CountBefore(times, Cohort.Time[position]);
        var from = times[0] == 0 && HasOnset(coded.Model, coded.Coding, ValuesAt(0)) ? 1 : 0;
        while (from < end)
        {
            var values = ValuesAt(from);
            var to = from + 1;
            while (to < end && ValuesAt(to).SequenceEqual(values))
            {
                to++;
            }

            yield return (values, from, to);
            from = to;
        }
    }

    /// <summary>
    /// Writes one patient's predictions from the time at <paramref name="from"/> on; false if one is not finite.
    /// </summary>
    private bool TryStore(List<LinearisedCurve> curves, Target[] targets, int position, int from)
    {
        for (var k = 0; k < targets.Length; k++)
        {
            var target = targets[k];
            var curve = curves.Find(candidate => candidate.Id == target.Id)!;
            for (var point = 0; point < curve.Times.Length; point++)
            {
                var harm = target.Harm(curve.Estimate(point), curve.Times[point]);
                if (!double.IsFinite(harm))
                {
                    return false;
                }

                Values[k][from + point][position] = harm;
            }
        }

        return true;
    }

    private CohortPredictions Among(int[] positions)
    {
        double[] Pick(double[] byPatient) => Vectors.Select(byPatient, positions);
        return new(Cohort.Select(positions), Array.ConvertAll(Values, byTime => Array.ConvertAll(byTime, Pick)));
    }
}
