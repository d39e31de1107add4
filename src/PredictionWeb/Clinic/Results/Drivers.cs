namespace PredictionWeb.Clinic.Results;

public sealed record Driver(Covariate Covariate, double Value, double Contribution);

/// <summary>
/// How each covariate moves the headline from a baseline patient's value to this patient's. The covariates are
/// changed one at a time, in the form's order and in reverse, and the two steps are averaged. So the contributions
/// sum to the whole difference. <c>All</c> starts with the largest.
/// </summary>
public sealed record Drivers(Patient Baseline, bool IsAverage, double Start, double End, Driver[] All)
{
    /// <summary>Null where there is no baseline patient, or the model has no answer for one of the steps.</summary>
    public static Drivers? Of(Quantity quantity, Patient patient)
    {
        var covariates = patient.Covariates;
        var hasAverage = covariates.All(covariate => covariate.Average is not null);
        var baseline = hasAverage ? Patient.Average(covariates) : ReferencePatient(patient);
        var inputs = quantity.Model.Inputs().ToHashSet();
        var used = Enumerable.Range(0, covariates.Count).Where(k => inputs.Contains(covariates[k].Name)).ToList();
        if (baseline is null || used.Count == 0)
        {
            return null;
        }

        var forward = Steps(quantity, baseline, patient, used);
        var backward = Steps(quantity, baseline, patient, Enumerable.Reverse(used));
        var drivers = used.ConvertAll(k => new Driver(
            covariates[k],
            patient.Values[k],
            (forward[k] + backward[k]) / 2
        ));
        if (!drivers.TrueForAll(driver => double.IsFinite(driver.Contribution)))
        {
            return null;
        }

        var largestFirst = drivers.OrderByDescending(driver => Math.Abs(driver.Contribution));
        return new(baseline, hasAverage, Estimate(quantity, baseline), Estimate(quantity, patient), [.. largestFirst]);
    }

    /// <summary>The change in the estimate as each covariate in turn takes the patient's value.</summary>
    private static double[] Steps(Quantity quantity, Patient baseline, Patient patient, IEnumerable<int> order)
    {
        var steps = new double[patient.Covariates.Count];
        var current = baseline;
        var before = Estimate(quantity, current);
        foreach (var k in order)
        {
            current = current.With(patient.Covariates[k].Name, patient.Values[k]);
            var after = Estimate(quantity, current);
            steps[k] = after - before;
            before = after;
        }

        return steps;
    }

    private static double Estimate(Quantity quantity, Patient patient)
    {
        var curves = quantity.Model.Evaluate(patient, [quantity.Time], gradients: false, notices: []);
        return curves.Find(curve => curve.Name == quantity.Curve.Name)?.Estimate(0) ?? double.NaN;
    }

    /// <summary>A paper gives no cohort average, so its reference patient is used, if it defines one.</summary>
    private static Patient? ReferencePatient(Patient patient)
    {
        var values = patient.Covariates.Select(ReferenceValue).ToArray();
        return values.Any(double.IsNaN) ? null : new(patient.Covariates, values);
    }

    /// <summary>The first level, the centre, or a value in the lowest band.</summary>
    private static double ReferenceValue(Covariate covariate) =>
        covariate switch
        {
            { Levels: not null } => 0,
            { Centre: { } centre } => centre,
            { Cuts: { } cuts } => cuts[0] - 1,
            _ => double.NaN,
        };
}
