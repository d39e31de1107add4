using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>A table in words and rounded numbers. Its first <c>TextColumns</c> columns name the row.</summary>
public sealed record EffectTable(string Title, string[] Header, IEnumerable<string[]> Rows, int TextColumns = 1);

/// <summary>A treatment study as tables, the same on a page and in a terminal.</summary>
internal static class EffectTables
{
    /// <summary>Below this standard error, in years, a row shows a third decimal.</summary>
    private const double SmallStandardError = 0.02;

    public static EffectTable Arms(EffectReport report)
    {
        string[] header = ["Arm", report.Labels.Treatment, "Patients", "Events", "Longest follow-up (years)"];
        var rows = new List<string[]>();
        foreach (var (name, arm) in Named(report.Arms))
        {
            string[] cells = [name, arm.Level, $"{arm.Patients:N0}", $"{arm.Events:N0}", $"{arm.LongestFollowUp:0.00}"];
            rows.Add(report.Effect.IsAdjusted ? [.. cells, $"{arm.EffectiveSize:N0}"] : cells);
        }

        string[] fullHeader = report.Effect.IsAdjusted ? [.. header, "Effective size after weighting"] : header;
        return new("The arms", fullHeader, rows, TextColumns: 2);
    }

    /// <summary>The adjusted and the unadjusted table; without confounders, the one table that there is.</summary>
    public static EffectTable[] TimeLost(EffectReport report)
    {
        var title = $"Years lost to {report.Labels.Cause}";
        if (!report.Effect.IsAdjusted)
        {
            return [TimeLost(title, report.Curves.Unadjusted)];
        }

        return
        [
            TimeLost($"{title}, adjusted", report.Curves.Adjusted),
            TimeLost($"{title}, unadjusted", report.Curves.Unadjusted),
        ];
    }

    public static EffectTable Ratios(EffectReport report)
    {
        var isAdjusted = report.Effect.IsAdjusted;
        string[] Row(string period, SubdistributionRatio? adjusted, SubdistributionRatio? unadjusted) =>
            [period, .. isAdjusted ? RatioCells(adjusted) : [], .. RatioCells(unadjusted)];

        string[] analyses = isAdjusted ? ["Adjusted", "Unadjusted"] : ["Ratio"];
        string[] header = ["Up to", .. analyses.SelectMany(name => new[] { name, "p", "Proportionality p" })];
        var ratios = report.FineGray;
        var rows = ratios.UpTo.Select(upTo => Row(Prose.Years(upTo.Time), upTo.Adjusted, upTo.Unadjusted));
        var overall = Row("All follow-up", ratios.Adjusted, ratios.Unadjusted);
        return new("Fine-Gray subdistribution hazard ratios", header, rows.Append(overall));
    }

    public static EffectTable Balance(EffectReport report)
    {
        // Adding 0 turns -0 into 0.
        static string Rounded(double difference) => $"{Math.Round(difference, 2) + 0:0.00}";

        string[] header = ["Confounder", "Before weighting", "After weighting"];
        var rows = report.Diagnostics.Balance.Select(row =>
            new[] { row.Label, Rounded(row.Before), Rounded(row.After) }
        );
        return new("Standardised differences, treated minus control", header, rows);
    }

    public static EffectTable Overlap(EffectReport report)
    {
        string[] header = ["Arm", "Lowest", "Lower quartile", "Median", "Upper quartile", "Highest"];
        var rows = new List<string[]>();
        foreach (var (arm, propensity) in Named(report.Diagnostics.Propensity))
        {
            rows.Add([arm, .. propensity.Quantiles.Select(Percent)]);
        }

        return new("Probability of treatment (propensity score)", header, rows);
    }

    public static EffectTable Weights(EffectReport report)
    {
        string[] header = ["Arm", "Line of the file", "Probability of treatment", "Weight", "Share of the arm"];
        var rows = new List<string[]>();
        foreach (var (arm, patients) in Named(report.Diagnostics.LargestWeights))
        {
            foreach (var patient in patients)
            {
                rows.Add([
                    arm,
                    $"{patient.Line}",
                    Percent(patient.Propensity),
                    $"{patient.Weight:0.0}",
                    Percent(patient.Share),
                ]);
            }
        }

        return new("Largest weights", header, rows);
    }

    private static EffectTable TimeLost(string title, ArmComparison lost)
    {
        var rows = Enumerable.Range(0, lost.P.Length).Select(point => TimeLostRow(lost, point));
        return new(title, ["Up to", "Treated", "Control", "Difference", "p"], rows);
    }

    private static string[] TimeLostRow(ArmComparison lost, int point)
    {
        var format = lost.Difference.Se![point] < SmallStandardError ? "0.000" : "0.00";
        string Cell(Curve curve) => Figures.WithInterval(curve, point, value => value.ToString(format));

        var horizon = Prose.Years(lost.Difference.Times[point]);
        return [horizon, Cell(lost.Treated), Cell(lost.Control), Cell(lost.Difference), Figures.P(lost.P[point])];
    }

    private static string[] RatioCells(SubdistributionRatio? ratio)
    {
        if (ratio is null)
        {
            return ["not finite", "", ""];
        }

        return
        [
            $"{Math.Exp(ratio.Estimate):0.00} ({Math.Exp(ratio.Lower):0.00} to {Math.Exp(ratio.Upper):0.00})",
            Figures.P(ratio.P),
            ratio.ProportionalityP is { } p ? Figures.P(p) : "",
        ];
    }

    private static string Percent(double share) => Figures.Value(share, Charts.Measure.Probability);

    private static (string Name, T Value)[] Named<T>(ByArm<T> arms) =>
        [("Treated", arms.Treated), ("Control", arms.Control)];
}
