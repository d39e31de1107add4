using System.Globalization;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>A table in words and rounded numbers. Its first <c>TextColumns</c> columns name the row.</summary>
public sealed record EffectTable(string Title, string[] Header, IEnumerable<string[]> Rows, int TextColumns = 1);

/// <summary>A treatment study as tables, the same on a page and in a terminal, and as a spreadsheet.</summary>
internal static class EffectTables
{
    public static EffectTable Arms(EffectReport report) =>
        new(
            "The arms",
            [
                "Arm",
                report.Labels.Treatment,
                "Patients",
                "Events",
                "Longest follow-up (years)",
                "Effective size after weighting",
            ],
            Named(report.Arms)
                .Select(arm =>
                    new[]
                    {
                        arm.Name,
                        arm.Value.Level,
                        $"{arm.Value.Patients:N0}",
                        $"{arm.Value.Events:N0}",
                        $"{arm.Value.LongestFollowUp:0.00}",
                        $"{arm.Value.EffectiveSize:N0}",
                    }
                ),
            2
        );

    public static EffectTable TimeLost(EffectReport report, bool adjusted)
    {
        var lost = adjusted ? report.Curves.Adjusted : report.Curves.Unadjusted;
        return new(
            $"Years lost to {report.Labels.Cause}, {(adjusted ? "adjusted" : "unadjusted")}",
            ["Up to", "Treated", "Control", "Difference", "p"],
            lost.P.Select(
                (p, at) =>
                    (string[])
                        [
                            Prose.Years(lost.Difference.Times[at]),
                            .. new[] { lost.Treated, lost.Control, lost.Difference }.Select(curve =>
                                Figures.WithInterval(curve, at, value =>
                                    value.ToString(lost.Difference.Se![at] < 0.02 ? "0.000" : "0.00")
                                )
                            ),
                            Figures.P(p),
                        ]
            )
        );
    }

    public static EffectTable Ratios(EffectReport report)
    {
        static string[] Cells(SubdistributionRatio? ratio) =>
            ratio is null
                ? ["not finite", "", ""]
                :
                [
                    $"{Math.Exp(ratio.Estimate):0.00} ({Math.Exp(ratio.Lower):0.00} to {Math.Exp(ratio.Upper):0.00})",
                    Figures.P(ratio.P),
                    ratio.ProportionalityP is { } p ? Figures.P(p) : "",
                ];

        return new(
            "Fine-Gray subdistribution hazard ratios",
            ["Up to", "Adjusted", "p", "Proportionality p", "Unadjusted", "p", "Proportionality p"],
            [
                .. report.FineGray.UpTo.Select(row =>
                    (string[])[Prose.Years(row.Time), .. Cells(row.Adjusted), .. Cells(row.Unadjusted)]
                ),
                ["All follow-up", .. Cells(report.FineGray.Adjusted), .. Cells(report.FineGray.Unadjusted)],
            ]
        );
    }

    public static EffectTable Balance(EffectReport report) =>
        new(
            "Standardised differences, treated minus control",
            ["Confounder", "Before weighting", "After weighting"],
            report.Diagnostics.Balance.Select(row =>
                new[] { row.Label, $"{Math.Round(row.Before, 2) + 0:0.00}", $"{Math.Round(row.After, 2) + 0:0.00}" }
            )
        );

    public static EffectTable Overlap(EffectReport report) =>
        new(
            "Chance of treatment (propensity)",
            ["Arm", "Lowest", "Lower quartile", "Median", "Upper quartile", "Highest"],
            Named(report.Diagnostics.Propensity)
                .Select(arm => (string[])[arm.Name, .. arm.Value.Quantiles.Select(Percent)])
        );

    public static EffectTable Weights(EffectReport report) =>
        new(
            "Largest weights",
            ["Arm", "Line of the file", "Chance of treatment", "Weight", "Share of the arm"],
            Named(report.Diagnostics.LargestWeights)
                .SelectMany(arm =>
                    arm.Value.Select(patient =>
                        new[]
                        {
                            arm.Name,
                            $"{patient.Line}",
                            Percent(patient.Propensity),
                            $"{patient.Weight:0.0}",
                            Percent(patient.Share),
                        }
                    )
                )
        );

    /// <summary>Every estimate, unrounded, one to a row.</summary>
    public static byte[] Csv(EffectReport report)
    {
        static string[] Row(string quantity, string analysis, string group, params double?[] numbers) =>
            [
                quantity,
                analysis,
                group,
                .. numbers
                    .Concat(new double?[6])
                    .Take(6)
                    .Select(number => number?.ToString(CultureInfo.InvariantCulture) ?? ""),
            ];
        static IEnumerable<string[]> Rows(
            string quantity,
            string analysis,
            string group,
            Curve curve,
            double[]? p = null
        ) =>
            curve.Times.Select(
                (time, at) =>
                    Row(
                        quantity,
                        analysis,
                        group,
                        time,
                        curve.Estimate[at],
                        curve.Se![at],
                        curve.Lower![at],
                        curve.Upper![at],
                        p?[at]
                    )
            );
        static IEnumerable<string[]> Comparisons(string quantity, ByWeighting<ArmComparison> both) =>
            Named(both)
                .SelectMany(own =>
                    Rows(quantity, own.Name, "treated", own.Value.Treated)
                        .Concat(Rows(quantity, own.Name, "control", own.Value.Control))
                        .Concat(Rows(quantity, own.Name, "difference", own.Value.Difference, own.Value.P))
                );
        static IEnumerable<string[]> Ratio(
            double? time,
            SubdistributionRatio? adjusted,
            SubdistributionRatio? unadjusted
        ) =>
            Named(new ByWeighting<SubdistributionRatio?>(adjusted, unadjusted))
                .SelectMany(own =>
                    own.Value is not { } ratio
                        ? []
                        : new[]
                        {
                            Row(
                                "fineGrayLogRatio",
                                own.Name,
                                "difference",
                                time,
                                ratio.Estimate,
                                ratio.Se,
                                ratio.Lower,
                                ratio.Upper,
                                ratio.P
                            ),
                            Row(
                                "fineGrayProportionality",
                                own.Name,
                                "difference",
                                time,
                                null,
                                null,
                                null,
                                null,
                                ratio.ProportionalityP
                            ),
                        }
                );

        var band = report.Band;
        return Spreadsheet.Csv([
            ["quantity", "analysis", "group", "years", "estimate", "se", "lower", "upper", "p"],
            .. Comparisons("rmtl", report.Curves),
            .. Ratio(null, report.FineGray.Adjusted, report.FineGray.Unadjusted),
            .. report.FineGray.UpTo.SelectMany(row => Ratio(row.Time, row.Adjusted, row.Unadjusted)),
            .. report.Diagnostics.Balance.SelectMany(row =>
                new[]
                {
                    Row("standardisedDifference", "adjusted", row.Term, null, row.After),
                    Row("standardisedDifference", "unadjusted", row.Term, null, row.Before),
                }
            ),
            .. Rows(
                "rmtlBand",
                "adjusted",
                "difference",
                new(band.Times, band.Estimate, band.Lower, band.Upper, band.Se)
            ),
            .. Named(report.Pointwise).SelectMany(own => Rows("rmtlPointwise", own.Name, "difference", own.Value)),
            .. Comparisons("cif", report.Incidence),
        ]);
    }

    private static string Percent(double share) => Figures.Value(share, Charts.Measure.Probability);

    private static (string Name, T Value)[] Named<T>(ByArm<T> arms) =>
        [("Treated", arms.Treated), ("Control", arms.Control)];

    private static (string Name, T Value)[] Named<T>(ByWeighting<T> both) =>
        [("adjusted", both.Adjusted), ("unadjusted", both.Unadjusted)];
}
