using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>A study's answer in plain words.</summary>
internal static class EffectWording
{
    /// <summary>
    /// At the last of the times with ten patients followed in each arm, so that the choice never depends on the result.
    /// </summary>
    public static string Summary(
        EffectLabels labels,
        ByArm<ArmSummary> arms,
        Curve difference,
        About about,
        bool areComparable
    )
    {
        var atRiskInSmallerArm = arms.Treated.AtRisk.Zip(arms.Control.AtRisk, Math.Min).ToList();
        var at = Math.Max(atRiskInSmallerArm.FindLastIndex(count => count >= EffectTimes.Few), 0);
        var estimate = difference.Estimate[at];
        var lower = difference.Lower![at];
        var upper = difference.Upper![at];
        var (perYear, unit, format) = UnitFor(Math.Max(-lower, upper));
        string Size(double years) => Math.Abs(years * perYear).ToString(format);
        string Signed(double years) => $"{Size(years)} {unit} {(years < 0 ? "less" : "more")}";
        var interval =
            lower < 0 && upper > 0
                ? $"{Signed(lower)} to {Signed(upper)}, so there may be no difference"
                : $"{Size(estimate < 0 ? upper : lower)} to {Size(estimate < 0 ? lower : upper)} {unit}";
        var (treated, control) = Groups(labels.Treatment, arms.Treated.Level, arms.Control.Level);
        var comparable = areComparable ? "comparable " : "";
        return $"In the {Prose.Years(difference.Times[at])} after {labels.Origin}, {about.Patients} {treated} "
            + $"lost on average {Signed(estimate)} to {labels.Cause} "
            + $"than {comparable}{about.Patients} {control} (95% interval: {interval}).";
    }

    public static string Assumption(EffectOptions options, IEnumerable<Covariate> confounders)
    {
        if (options.Randomised == true)
        {
            return "This is the treatment's effect only if it was assigned at random, as stated, "
                + "and the patients are compared in the arms to which they were assigned.";
        }

        if (options.IsCrude)
        {
            return "This is a crude comparison, not the treatment's effect: "
                + "the arms may have differed in prognosis before they were treated.";
        }

        var measured = Prose.List(confounders.Select(covariate => InSentence(covariate.Title)));
        return "This is the treatment's effect only if there is no unmeasured confounding: "
            + $"nothing but {measured} may have influenced both who was treated and their outcome.";
    }

    /// <summary>When the simultaneous band shows a difference.</summary>
    public static string Spans(EffectBand band)
    {
        static string Lost(EffectSpan span) => span.Favours == Favoured.Treated ? "less time" : "more time";
        var first = band.Times[0];
        var last = band.Times[^1];
        var examined = Span(first, last);
        var spans = band.ExcludesZero;
        if (spans.Length == 0)
        {
            return $"At no time {examined} is the difference clear of zero, once all those times are judged together.";
        }

        var isThroughout = spans.Length == 1 && spans[0].From == first && spans[0].To == last;
        if (isThroughout)
        {
            return $"The treated had clearly lost {Lost(spans[0])} throughout the span examined, {examined}.";
        }

        var findings = Prose.List(spans.Select(span => $"{Lost(span)} {Span(span.From, span.To)}"));
        return $"The treated had clearly lost {findings}. "
            + $"At other times {examined}, the difference is not clear of zero.";
    }

    private static (double PerYear, string Unit, string Format) UnitFor(double years) =>
        years switch
        {
            < 1.0 / 12 => (365.25, "days", "0.0"),
            < 2 => (12, "months", "0.0"),
            _ => (1.0, "years", "0.0#"),
        };

    /// <summary>
    /// Completes "patients ..." for each arm: "with hormone therapy" and "without it", or by naming the levels.
    /// </summary>
    private static (string Treated, string Control) Groups(string treatment, string treated, string control) =>
        IsYesAndNo(treated, control)
            ? ($"with {InSentence(treatment)}", "without it")
            : ($"with {InSentence(treatment)} {Prose.Quote(treated)}", $"with {Prose.Quote(control)}");

    private static bool IsYesAndNo(string treated, string control) =>
        (treated.ToUpperInvariant(), control.ToUpperInvariant()) is ("YES", "NO") or ("TRUE", "FALSE");

    private static string Span(double from, double to) =>
        $"from {Prose.Number(from < 0.01 ? from : Math.Round(from, 2))} to {Prose.Years(to)}";

    /// <summary>An abbreviation such as "HER2" keeps its capitals.</summary>
    public static string InSentence(string title)
    {
        var startsWithOrdinaryWord = title.Length > 1 && char.IsLower(title[1]);
        return startsWithOrdinaryWord ? char.ToLowerInvariant(title[0]) + title[1..] : title;
    }
}
