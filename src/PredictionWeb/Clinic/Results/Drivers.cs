namespace PredictionWeb.Clinic.Results;

/// <summary>A row of the explanation: the field or fields, their value, and their part of the difference.</summary>
public sealed record Driver(string Title, string Value, double Contribution);

/// <summary>
/// How each covariate moves the headline from a baseline patient's value to this patient's. The known covariates are
/// changed one at a time, in the form's order and in reverse, and the two steps are averaged. Unknown values are
/// imputed together, so they share one last step. So the contributions sum to the whole difference. <c>All</c> starts
/// with the largest.
/// </summary>
public sealed record Drivers(Patient Baseline, bool IsAverage, double Start, double End, Driver[] All)
{
    /// <summary>Null where there is no baseline patient, or the model has no answer for one of the steps.</summary>
    public static Drivers? Of(Quantity quantity, Patient patient)
    {
        var covariates = patient.Covariates;
        var hasAverage = covariates.All(covariate => covariate.Average is not null || covariate.Onset);
        var baseline = hasAverage ? AveragePatient(covariates) : ReferencePatient(covariates);
        var inputs = covariates.Where(covariate => quantity.Model.Inputs().Contains(covariate.Name)).ToList();
        if (baseline is null || inputs.Count == 0)
        {
            return null;
        }

        var start = quantity.EstimateFor(baseline);
        var end = quantity.EstimateFor(patient);
        var drivers = OfKnown(quantity, baseline, patient, inputs.FindAll(input => patient.Knows(input.Name)));
        var unknown = inputs.FindAll(input => !patient.Knows(input.Name));
        if (unknown.Count > 0)
        {
            drivers.Add(OfUnknown(unknown, end - start - drivers.Sum(driver => driver.Contribution)));
        }

        if (!drivers.TrueForAll(driver => double.IsFinite(driver.Contribution)))
        {
            return null;
        }

        var largestFirst = drivers.OrderByDescending(driver => Math.Abs(driver.Contribution));
        return new(baseline, hasAverage, start, end, [.. largestFirst]);
    }

    private static List<Driver> OfKnown(Quantity quantity, Patient baseline, Patient patient, List<Covariate> known)
    {
        var forward = Steps(quantity, baseline, patient, known);
        var backward = Steps(quantity, baseline, patient, Enumerable.Reverse(known));
        return known.ConvertAll(covariate =>
        {
            var value = Wording.Level(covariate.Describe(patient.ValueOf(covariate.Name)));
            return new Driver(covariate.Title, value, (forward[covariate.Name] + backward[covariate.Name]) / 2);
        });
    }

    private static Driver OfUnknown(List<Covariate> unknown, double remainder)
    {
        var titles = Prose.Capitalised(Wording.Titles(unknown));
        var isImputed = unknown.Exists(covariate => covariate.Distribution is not null);
        return isImputed
            ? new(titles, "unknown, estimated from the other values", remainder)
            : new(titles, "unknown", 0);
    }

    /// <summary>The change in the estimate as each covariate in turn takes the patient's value.</summary>
    private static Dictionary<string, double> Steps(
        Quantity quantity,
        Patient baseline,
        Patient patient,
        IEnumerable<Covariate> order
    )
    {
        var steps = new Dictionary<string, double>();
        var current = baseline;
        var before = quantity.EstimateFor(current);
        foreach (var name in order.Select(covariate => covariate.Name))
        {
            current = current.With(name, patient.ValueOf(name));
            var after = quantity.EstimateFor(current);
            steps[name] = after - before;
            before = after;
        }

        return steps;
    }

    /// <summary>The cohort's average at time 0, when nobody has had an onset.</summary>
    private static Patient AveragePatient(IReadOnlyList<Covariate> covariates) =>
        covariates
            .Where(covariate => covariate.Onset)
            .Aggregate(Patient.Average(covariates), (patient, onset) =>
                patient.With(onset.Name, ReferenceValue(onset))
            );

    /// <summary>A paper gives no cohort average, so its reference patient is used, if it defines one.</summary>
    private static Patient? ReferencePatient(IReadOnlyList<Covariate> covariates)
    {
        var values = covariates.Select(ReferenceValue).ToArray();
        return values.Any(double.IsNaN) ? null : new(covariates, values);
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
