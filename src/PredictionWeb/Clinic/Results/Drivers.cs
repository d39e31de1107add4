namespace PredictionWeb.Clinic.Results;

public sealed record Driver(Covariate Covariate, double Value, double Contribution);

/// <summary>
/// How each covariate moves the headline from a baseline patient's value to this patient's. The covariates are changed one at
/// a time, in the form's order and in reverse, and the two steps are averaged; so the contributions sum to the whole gap.
/// </summary>
public sealed record Drivers(Patient Baseline, bool IsAverage, double Start, double End, Driver[] All)
{
    /// <summary>Null where there is no baseline patient, or the model has no answer along the way.</summary>
    public static Drivers? Of(Quantity quantity, Patient patient)
    {
        var covariates = patient.Covariates;
        var average = covariates.All(covariate => covariate.Average is not null);
        var baseline = average ? Patient.Average(covariates) : new(covariates, [.. covariates.Select(ReferenceValue)]);
        int[] used =
        [
            .. Enumerable.Range(0, covariates.Count).Where(k => quantity.Model.Inputs().Contains(covariates[k].Name)),
        ];
        if (used.Length == 0 || (!average && baseline.Values.Any(double.IsNaN)))
        {
            return null;
        }

        double Value(Patient own) =>
            quantity
                .Model.Evaluate(own, [quantity.Time], gradients: false, [])
                .Find(curve => curve.Name == quantity.Curve)
                ?.Estimate(0)
            ?? double.NaN;
        var (start, contributions) = (Value(baseline), new double[covariates.Count]);
        foreach (var order in new[] { used, [.. used.Reverse()] })
        {
            var (current, before) = (baseline, start);
            foreach (var k in order)
            {
                current = current.With(covariates[k].Name, patient.Values[k]);
                var after = Value(current);
                (contributions[k], before) = (contributions[k] + (after - before) / 2, after);
            }
        }

        return !contributions.All(double.IsFinite)
            ? null
            : new(
                baseline,
                average,
                start,
                Value(patient),
                [
                    .. used.Select(k => new Driver(covariates[k], patient.Values[k], contributions[k]))
                        .OrderByDescending(driver => Math.Abs(driver.Contribution)),
                ]
            );
    }

    /// <summary>A paper gives no cohort average; its reference patient has the first level, the lowest band or the centre of each covariate.</summary>
    private static double ReferenceValue(Covariate covariate) =>
        covariate.Levels is not null ? 0 : covariate.Centre ?? covariate.Cuts?[0] - 1 ?? double.NaN;
}
