namespace PredictionWeb.Inference.Calculators;

/// <summary>How automatic tuning codes a number. The covariate's knots lie on the scale that this gives.</summary>
public sealed record NumberShape
{
    /// <summary>A value beyond these limits counts as the nearest limit.</summary>
    public Interval? Held { get; init; }

    /// <summary>If present, the number is taken as log(value + LogShift).</summary>
    public double? LogShift { get; init; }

    /// <summary>
    /// Each curved design column, as weights of a constant and of the restricted cubic spline's columns. The weights
    /// make the columns uncorrelated in the cohort, so that one penalty suits them all.
    /// </summary>
    public double[][] Curved { get; init; } = [];

    public double Hold(double value) => Held is null ? value : Math.Clamp(value, Held.From, Held.To);

    /// <summary>Replaces the spline's nonlinear columns by the curved ones.</summary>
    public void Bend(Span<double> columns)
    {
        // A curved column rests only on the spline's columns up to its own, so the last is replaced first.
        for (var curve = Curved.Length - 1; curve >= 0; curve--)
        {
            var weights = Curved[curve];
            var value = weights[0];
            for (var column = 1; column < weights.Length; column++)
            {
                value += weights[column] * columns[column - 1];
            }

            columns[curve + 1] = value;
        }
    }

    public bool IsValid(Covariate covariate)
    {
        var isSmoothNumber = covariate is { Type: CovariateType.Number, Cuts: null };
        var limitsAreInOrder = Held is null || Held.From <= Held.To;
        var logIsFinite = LogShift is null || (covariate.Transform is null && Held?.From + LogShift > 0);
        var curvesFitKnots =
            Curved.Length == covariate.Width - 1 && Curved.Index().All(curve => curve.Item.Length == curve.Index + 3);
        return isSmoothNumber && limitsAreInOrder && logIsFinite && curvesFitKnots;
    }
}
