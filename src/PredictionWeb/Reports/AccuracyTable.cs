using PredictionWeb.Charts;

namespace PredictionWeb.Reports;

/// <summary>One measure of one curve's accuracy, and how its values are written.</summary>
public sealed record AccuracyColumn(string Name, Curve Curve, Func<double, string> Format)
{
    /// <summary>The value and interval at a time, or nothing where there is none.</summary>
    public string At(double time) => Figures.AtTime(Curve, time, Format);
}

/// <summary>Measures of accuracy as tables show them, on a page and in a terminal.</summary>
internal static class AccuracyTable
{
    /// <summary>The columns by which curves of different kinds are set in one table.</summary>
    public static readonly string[] Summary =
    [
        "Observed / predicted",
        "AUC",
        "C-index",
        "Scaled Brier",
        "Prediction error (years)",
    ];

    public static readonly string[] SubgroupHeader =
    [
        "Covariate",
        "Subgroup",
        "Observed risk",
        "Predicted risk",
        "Difference, in 100",
    ];

    /// <summary>Each measure that the curve has.</summary>
    public static List<AccuracyColumn> Columns(AccuracyFigures figures)
    {
        var accuracy = figures.Accuracy;
        string Amount(double value) => Figures.Value(value, figures.Measure);
        static string TwoDecimals(double value) => $"{value:0.00}";
        static string ThreeDecimals(double value) => $"{value:0.000}";

        var unit = figures.Measure == Measure.Years ? " (years)" : "";
        (string Name, Curve? Curve, Func<double, string> Format)[] all =
        [
            ("Observed" + unit, accuracy.Observed, Amount),
            ("Predicted" + unit, accuracy.Expected, Amount),
            ("Observed / predicted", accuracy.ObservedOverExpected, TwoDecimals),
            ("AUC", accuracy.Auc, ThreeDecimals),
            ("C-index", accuracy.CIndex, ThreeDecimals),
            ("Brier score", accuracy.Brier, ThreeDecimals),
            ("Scaled Brier", accuracy.ScaledBrier, ThreeDecimals),
            ("Calibration slope", accuracy.CalibrationSlope, TwoDecimals),
            ("Prediction error" + unit, accuracy.PredictionError, TwoDecimals),
        ];
        return
        [
            .. all.Where(measure => measure.Curve is not null)
                .Select(measure => new AccuracyColumn(measure.Name, measure.Curve!, measure.Format)),
        ];
    }

    /// <summary>A row under <see cref="SubgroupHeader"/> for each subgroup that was measured at this time.</summary>
    public static List<string[]> SubgroupRows(Calculator calculator, Accuracy accuracy, double time)
    {
        static string Risk(double value) => Figures.Value(value, Measure.Probability);

        // Adding 0 turns -0 into 0.
        static string Points(double difference) => $"{Math.Round(100 * difference, 1) + 0:0.0}";

        var rows = new List<string[]>();
        foreach (var subgroup in accuracy.Subgroups ?? [])
        {
            var point = subgroup.Difference.IndexOf(time);
            if (point >= 0)
            {
                rows.Add([
                    calculator.Covariate(subgroup.Covariate).Title,
                    subgroup.Group,
                    Risk(Math.Clamp(subgroup.ObservedAt(point), 0, 1)),
                    Risk(subgroup.Expected[point]),
                    Figures.WithInterval(subgroup.Difference, point, Points),
                ]);
            }
        }

        return rows;
    }

    public static string Heading(ValidationKind kind) =>
        kind switch
        {
            ValidationKind.Apparent => "Apparent accuracy",
            ValidationKind.Internal => "Internal validation",
            _ => "External validation",
        };

    /// <summary>The patients on whom the accuracy was measured.</summary>
    public static string Patients(ValidationReport report) =>
        report.Kind switch
        {
            ValidationKind.Apparent => "The patients that it was fitted to",
            ValidationKind.Internal when report.HeldOut =>
                $"{Prose.Count(report.Cohort.Used, "patient")} held out of the fit",
            ValidationKind.Internal => $"{report.Folds}-fold cross-validation, seed {report.Seed}",
            _ => report.Label ?? "Another cohort",
        };

    public static string Describe(Shrinkage shrinkage) =>
        $"{shrinkage.Estimate:0.000} ({shrinkage.Lower:0.000} to {shrinkage.Upper:0.000}), "
        + $"from a robust χ² of {shrinkage.ChiSquared:0.0} on {shrinkage.Df} degrees of freedom";
}
