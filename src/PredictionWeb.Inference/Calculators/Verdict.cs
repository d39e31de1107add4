namespace PredictionWeb.Inference.Calculators;

public enum VerdictLevel
{
    /// <summary>No check found a fault. This says nothing of other populations.</summary>
    Passed,

    /// <summary>The recipe asked for no validation.</summary>
    Unchecked,
    Caution,
    Failed,
}

/// <summary>
/// Whether a calculator is fit for the clinic, judged by the cross-validation of the model behind its headline.
/// The findings are in order of severity.
/// </summary>
public sealed record Verdict(VerdictLevel Level, Finding[] Findings)
{
    /// <summary>The model that was judged; absent if nothing was validated.</summary>
    public string? Model { get; init; }

    /// <summary>The curve of <see cref="Model"/> that was judged, as a key of the validation's results.</summary>
    public string? Curve { get; init; }

    /// <summary>The time at which <see cref="Curve"/> was judged.</summary>
    public double? Time { get; init; }

    /// <summary>A sentence for each check that found no fault.</summary>
    public string[] ChecksPassed { get; init; } = [];

    /// <summary>The level in a sentence. It holds no counts or cells of the cohort, so the clinic may see it.</summary>
    internal string Summary =>
        Level switch
        {
            VerdictLevel.Failed =>
                $"This calculator failed its checks: {Reasons(FailureReason)}. Do not rely on its results.",
            VerdictLevel.Caution => "This calculator passed its main checks, but some results need caution.",
            VerdictLevel.Unchecked => "This calculator was not cross-validated, so its accuracy is unknown.",
            _ => "This calculator passed its checks in its own cohort. That says nothing of other populations.",
        };

    /// <summary>What the clinic is told of a calculator that needs caution; null at any other level.</summary>
    internal string? Reservation =>
        Level == VerdictLevel.Caution ? $"Use this calculator with caution: {Reasons(CautionReason)}." : null;

    /// <summary>The notice that every prediction of a failed calculator carries.</summary>
    public static IEnumerable<Notice> NoticesOf(Calculator calculator) =>
        calculator.Verdict is { Level: VerdictLevel.Failed } verdict ? [new(Notice.WeakModel, verdict.Summary)] : [];

    /// <summary>
    /// The same verdict, with its findings on wording drawn again from the calculator's present words.
    /// </summary>
    public Verdict WithWordingOf(Calculator calculator)
    {
        var others = Findings.Where(finding => finding.Code != Finding.MissingWording);
        return this with { Findings = [.. others, .. MissingWords.Of(calculator)] };
    }

    public bool IsValid(Calculator calculator) =>
        Model is null || calculator.HasCurves(Model, Curve is null ? [] : [Curve]);

    private static string FailureReason(Finding finding) =>
        finding.Code switch
        {
            Finding.Discrimination => "it was not shown to rank patients better than chance",
            Finding.NoGain => "it predicted no better than the cohort's average",
            Notice.PossibleLeak => "one of its inputs may reveal the outcome",
            Notice.DoubtfulStatus => "the outcomes in its cohort may have been read wrongly",
            _ => "its accuracy could not be measured",
        };

    private static string CautionReason(Finding finding) =>
        finding.Code switch
        {
            Finding.SampleSize => "its cohort was small",
            Finding.Calibration => "its risks were too high or too low on average",
            Finding.CalibrationSlope => "its highest and lowest risks were inaccurate",
            Finding.Subgroup => "it was inaccurate for some groups of patients",
            _ => "its accuracy was not fully checked",
        };

    /// <summary>The reasons of the findings that set the verdict's level.</summary>
    private string Reasons(Func<Finding, string> reasonOf)
    {
        var decisive = Findings.Where(finding => finding.Level == Level);
        return Prose.List(decisive.Select(reasonOf).Distinct());
    }
}
