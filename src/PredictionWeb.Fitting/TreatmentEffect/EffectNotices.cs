using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>Warnings about a comparison that can be made but is weak.</summary>
internal static class EffectNotices
{
    private const int Few = EffectTimes.Few;

    /// <summary>The share of patients without a counterpart that counts as poor overlap.</summary>
    private const double ExtremeShare = 0.1;

    /// <summary>
    /// Weights are unstable when they leave an arm under this share of its size, or one patient holds this share of it.
    /// </summary>
    private const double EffectiveShare = 0.25;
    private const double HeavyShare = 0.1;

    /// <summary>In a small arm, a weight is heavy only above this multiple of the mean weight.</summary>
    private const double HeavyMultiple = 3;

    private const double ProportionalityLevel = 0.05;
    private const int MostTermsListed = 6;

    public static IEnumerable<Notice> Of(EffectReport report, Arms arms, Design design, double[][] tieExcess) =>
        [
            .. Confounding(report, arms),
            .. Weights(arms.Treated, report.Arms.Treated, report.Diagnostics.LargestWeights.Treated[0]),
            .. Weights(arms.Control, report.Arms.Control, report.Diagnostics.LargestWeights.Control[0]),
            .. arms.Both.SelectMany(arm => SparseTimes(arms, arm, report.Effect.Times!, report.Band.Times[0])),
            .. Censoring(arms, design, report.Effect.Times![^1]),
            .. Ties(report.Curves.Adjusted, tieExcess),
            .. Ratios(report.FineGray, report.Effect.IsAdjusted),
        ];

    private static IEnumerable<Notice> Confounding(EffectReport report, Arms arms)
    {
        var diagnostics = report.Diagnostics;
        if (report.Effect.IsCrude)
        {
            yield return new(
                Notice.NoConfounders,
                "No confounders are named, so this is a crude comparison. "
                    + "Name what decided who was treated, or set 'randomised' if that was chance."
            );
        }
        else if (report.Effect.IsAdjusted && diagnostics.Extreme > ExtremeShare * arms.Cohort.Count)
        {
            const double Percent = 100 * EffectDiagnostics.ExtremeWithin;
            yield return new(
                Notice.PoorOverlap,
                $"The arms overlap poorly: {Prose.Count(diagnostics.Extreme, "patient")} of {arms.Cohort.Count:N0} "
                    + $"have a chance of treatment under {Percent:0}%, over {100 - Percent:0}%, "
                    + "or unlike anyone's in the other arm. "
                    + "The cohort says little about what the other treatment would have done for them. "
                    + "No weight was trimmed: use only patients who could have had either treatment, with 'exclude'."
            );
        }

        var unbalanced = Array.FindAll(diagnostics.Balance, row => Math.Abs(row.After) > EffectDiagnostics.Balanced);
        if (unbalanced.Length > 0)
        {
            var terms = unbalanced.Select(row => $"{Prose.Quote(row.Term)} ({row.After:0.00})");
            yield return new(
                Notice.Imbalance,
                $"After weighting, the arms still differ in {Prose.List(terms, most: MostTermsListed)}, "
                    + $"by more than {EffectDiagnostics.Balanced} standard deviations, so some confounding may remain. "
                    + "Try a 'spline' for a number, or use only patients who could have had either treatment."
            );
        }
    }

    private static IEnumerable<Notice> Weights(Arm arm, ArmSummary summary, HeavyPatient heaviest)
    {
        var isEffectivelySmall = summary.EffectiveSize < EffectiveShare * summary.Patients;
        var hasHeavyPatient = heaviest.Share > Math.Max(HeavyShare, HeavyMultiple / summary.Patients);
        if (isEffectivelySmall || hasHeavyPatient)
        {
            yield return new(
                Notice.UnstableWeights,
                $"The weights are uneven: the {Prose.Count(summary.Patients, "patient")} with {arm.Name} "
                    + $"count as about {summary.EffectiveSize:N0}, "
                    + $"and the one on line {heaviest.Line} carries {100 * heaviest.Share:0.#}% of that arm. "
                    + "The intervals may be too narrow. No weight was trimmed: check that patient's values, "
                    + "or use only patients who could have had either treatment."
            );
        }
    }

    private static IEnumerable<Notice> SparseTimes(Arms arms, Arm arm, double[] times, double bandStart)
    {
        double[] firstEvents = [.. arms.EventTimes(arm).Take(Few)];
        var early = times.Append(bandStart).Order().LastOrDefault(time => Times.CountBefore(firstEvents, time) < Few);
        if (early > 0)
        {
            var events = EventChecks.Describe(arms.Cohort, arms.Cause);
            yield return new(
                Notice.FewEvents,
                $"Before {Prose.Years(early)} there are under {Few} {events} with {arm.Name}, "
                    + "so the intervals and the band are unreliable that early. Rely on later times."
            );
        }

        var late = Array.Find(times, time => arm.AtRisk(arms.Cohort, time) < Few);
        if (late > 0)
        {
            yield return new(
                Notice.FewEvents,
                $"Under {Few} patients with {arm.Name} are still followed at {Prose.Years(late)}, "
                    + "so the results from then on are unreliable. Rely on earlier times."
            );
        }
    }

    private static IEnumerable<Notice> Censoring(Arms arms, Design design, double horizon)
    {
        var strata = Array.ConvertAll(arms.Both, arm => new Stratum(arm.Level, [], arm.Positions));
        var dependent = CensoringCheck.Dependent(arms.Cohort, design, [], strata, horizon);
        var names = dependent.Select(covariate => Prose.Quote(covariate.Name)).ToList();
        if (names.Count > 0)
        {
            yield return new(
                Notice.CensoringDependsOnCovariate,
                $"Within the arms, the length of follow-up depends on {Prose.List(names)} (p < 0.001). "
                    + "The method assumes that censored patients are like those still followed, "
                    + "so later times may be biased. Earlier times, when few were censored, are more reliable."
            );
        }
    }

    /// <summary>exp(-Λ) exceeds the product-limit survival by more as more events share a time.</summary>
    private static IEnumerable<Notice> Ties(ArmComparison lost, double[][] excess)
    {
        static IEnumerable<(double Years, double StandardErrors, double Time)> Biases(Curve arm, double[] years) =>
            years.Select((bias, point) => (bias, bias / arm.Se![point], arm.Times[point]));

        var biases = Biases(lost.Treated, excess[0]).Concat(Biases(lost.Control, excess[1]));
        var worst = biases.MaxBy(bias => bias.StandardErrors);
        if (worst.StandardErrors > 1)
        {
            yield return new(
                Notice.CoarseTimes,
                "So many events share a time that the method overstates an arm's time lost, "
                    + $"by {Prose.Years(worst.Years)} at {Prose.Years(worst.Time)}, "
                    + "which is more than its standard error. Give follow-up in finer units, such as days."
            );
        }
    }

    private static IEnumerable<Notice> Ratios(FineGrayRatios ratios, bool isAdjusted)
    {
        var lacksRatio = ratios.Adjusted is null || ratios.UpTo.Any(row => row.Adjusted is null);
        if (lacksRatio)
        {
            yield return new(
                Notice.FewEvents,
                "A Fine-Gray ratio is left out where its model has no finite fit, "
                    + "as when a confounder's level has no events. The time lost is not affected."
            );
        }

        if (ratios.Adjusted?.ProportionalityP < ProportionalityLevel)
        {
            yield return new(
                Notice.NotProportional,
                $"The {(isAdjusted ? "adjusted " : "")}Fine-Gray ratio changes with time (p < 0.05), "
                    + "so one ratio is only an average. The time lost does not assume a constant ratio."
            );
        }
    }
}
