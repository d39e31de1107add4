using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.DynamicRmtl;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>The ways in which a comparison stands, but is weak.</summary>
internal static class EffectNotices
{
    private const int Few = EffectTimes.Few;

    /// <summary>The share of patients without a counterpart that counts as poor overlap.</summary>
    private const double ExtremeShare = 0.1;

    /// <summary>Weights are unstable when they leave an arm under this share of its size, or one patient holds this share of it.</summary>
    private const double EffectiveShare = 0.25,
        HeavyShare = 0.1;

    public static IEnumerable<Notice> Of(EffectReport report, Arms arms, Design design, double[][] tieExcess) =>
        [
            .. Confounding(report, arms),
            .. Weights(arms.Treated, report.Arms.Treated, report.Diagnostics.LargestWeights.Treated[0]),
            .. Weights(arms.Control, report.Arms.Control, report.Diagnostics.LargestWeights.Control[0]),
            .. arms.Both.SelectMany(arm => Thin(arms, arm, report.Effect.Times!, report.Band.Times[0])),
            .. Censoring(arms, design, report.Effect.Times![^1]),
            .. Ties(report.Curves.Adjusted, tieExcess),
            .. Ratios(report.FineGray),
        ];

    private static IEnumerable<Notice> Confounding(EffectReport report, Arms arms)
    {
        if (report.Effect.Confounders.Length == 0)
        {
            yield return new(
                Notice.NoConfounders,
                "No confounders are named, so the adjusted results equal the unadjusted. Unless treatment was randomised, name what decided who got it."
            );
        }
        else if (report.Diagnostics.Extreme is var extreme && extreme > ExtremeShare * arms.Cohort.Count)
        {
            yield return new(
                Notice.PoorOverlap,
                $"The arms overlap poorly: {Prose.Count(extreme, "patient")} of {arms.Cohort.Count:N0} have a chance of treatment under "
                    + $"{100 * EffectDiagnostics.ExtremeWithin:0}%, over {100 - 100 * EffectDiagnostics.ExtremeWithin:0}%, or unlike anyone's in the other arm. The cohort says little about "
                    + "what the other treatment would have done for them. No weight was trimmed: keep to patients who could have had either treatment, with 'exclude'."
            );
        }

        if (
            report.Diagnostics.Balance.Where(row => Math.Abs(row.After) > EffectDiagnostics.Balanced).ToList()
            is [_, ..] uneven
        )
        {
            yield return new(
                Notice.Imbalance,
                $"After weighting, the arms still differ in {Prose.List(uneven.Select(row => $"{Prose.Quote(row.Term)} ({row.After:0.00})"), most: 6)}, "
                    + $"by more than {EffectDiagnostics.Balanced} standard deviations, so some confounding may remain. Try a 'spline' for a number, or keep to patients who could have had either treatment."
            );
        }
    }

    private static IEnumerable<Notice> Weights(Arm arm, ArmSummary summary, HeavyPatient heaviest)
    {
        if (
            summary.EffectiveSize < EffectiveShare * summary.Patients
            || heaviest.Share > Math.Max(HeavyShare, 3.0 / summary.Patients)
        )
        {
            yield return new(
                Notice.UnstableWeights,
                $"The weights are uneven: the {Prose.Count(summary.Patients, "patient")} with {arm.Name} count as about {summary.EffectiveSize:N0}, "
                    + $"and the one on line {heaviest.Line} carries {100 * heaviest.Share:0.#}% of that arm. The intervals may be too narrow. No weight was trimmed: check that "
                    + "patient's values, or keep to patients who could have had either treatment."
            );
        }
    }

    private static IEnumerable<Notice> Thin(Arms arms, Arm arm, double[] times, double bandStart)
    {
        double[] events = [.. arms.EventTimes(arm).Take(Few)];
        if (
            times.Append(bandStart).Order().LastOrDefault(time => Times.CountBefore(events, time) < Few)
            is > 0
                and var early
        )
        {
            yield return new(
                Notice.FewEvents,
                $"Before {Prose.Years(early)} there are under {Few} {EventChecks.Describe(arms.Cohort, arms.Cause)} with {arm.Name}, "
                    + "so the intervals and the band are rough that early. Rely on later times."
            );
        }

        if (Array.Find(times, time => arm.AtRisk(arms.Cohort, time) < Few) is > 0 and var late)
        {
            yield return new(
                Notice.FewEvents,
                $"Under {Few} patients with {arm.Name} are still followed at {Prose.Years(late)}, so the results from then on rest on few. Rely on earlier times."
            );
        }
    }

    private static IEnumerable<Notice> Censoring(Arms arms, Design design, double horizon)
    {
        if (
            CensoringCheck
                .Dependent(
                    arms.Cohort,
                    design,
                    [],
                    [.. arms.Both.Select(arm => new Stratum(arm.Level, [], arm.Positions))],
                    horizon
                )
                .ToList()
            is [_, ..] found
        )
        {
            yield return new(
                Notice.CensoringDependsOnCovariate,
                $"Within the arms, the length of follow-up depends on {Prose.List(found.Select(covariate => Prose.Quote(covariate.Name)))} "
                    + "(p < 0.001). The method takes those who left to be like those who stayed, so later times may be biased. Earlier times, when few had left, are safer."
            );
        }
    }

    /// <summary>exp(-Λ) exceeds the product-limit survival by more as more events share a time.</summary>
    private static IEnumerable<Notice> Ties(ArmComparison lost, double[][] excess)
    {
        var (years, errors, time) = new[] { lost.Treated, lost.Control }
            .Zip(excess)
            .SelectMany(arm =>
                arm.Second.Zip(arm.First.Se!, arm.First.Times)
                    .Select(point => (Years: point.First, Errors: point.First / point.Second, Time: point.Third))
            )
            .MaxBy(point => point.Errors);
        if (errors > 1)
        {
            yield return new(
                Notice.CoarseTimes,
                $"So many events share a time that the method overstates an arm's time lost, by {Prose.Years(years)} at {Prose.Years(time)}, "
                    + "which is more than its standard error. Give follow-up in finer units, such as days."
            );
        }
    }

    private static IEnumerable<Notice> Ratios(FineGrayRatios ratios)
    {
        if (ratios.UpTo.Select(row => row.Adjusted).Append(ratios.Adjusted).Contains(null))
        {
            yield return new(
                Notice.FewEvents,
                "A Fine-Gray ratio is left out where its model has no finite fit, as when a confounder's level has no events. The time lost is not affected."
            );
        }

        if (ratios.Adjusted?.ProportionalityP < 0.05)
        {
            yield return new(
                Notice.NotProportional,
                "The adjusted Fine-Gray ratio changes with time (p < 0.05), so one ratio is only an average. The time lost does not assume a constant ratio."
            );
        }
    }
}
