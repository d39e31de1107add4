namespace PredictionWeb.Admin.Review;

/// <summary>The findings of a verdict that have one topic, one level and the same evidence.</summary>
public sealed record FindingGroup(string Topic, VerdictLevel Level, EvidenceKind Evidence, Finding[] Findings)
{
    /// <summary>The recipe's key for tuning, which the review replaces by a button.</summary>
    private const string TuningKey = " (\"tuning\": \"automatic\")";

    /// <summary>The most severe first.</summary>
    public static IEnumerable<FindingGroup> Of(Verdict verdict) =>
        verdict.Findings.GroupBy(
            finding => (Topic: TopicOf(finding), finding.Level, finding.Evidence),
            (key, findings) => new FindingGroup(key.Topic, key.Level, key.Evidence, [.. findings])
        );

    public IEnumerable<string> Messages() => Findings.Select(MessageOf).Distinct();

    public IEnumerable<Remedy> Remedies() =>
        Findings
            .Select(finding => finding.Remedy)
            .OfType<Remedy>()
            .DistinctBy(remedy => (remedy.Kind, remedy.Covariate));

    private static string TopicOf(Finding finding) =>
        finding.Code switch
        {
            Finding.Discrimination => "Discrimination",
            Finding.NoGain => "Overall accuracy",
            Finding.Calibration or Finding.CalibrationSlope => "Calibration",
            Finding.Subgroup => "Calibration by subgroup",
            Finding.SampleSize => "Sample size",
            Finding.MissingWording => "Missing wording",
            Notice.NotValidated => "Validation",
            _ => "Doubts about the data",
        };

    /// <summary>A finding's own message names keys of the recipe, where the page has a button.</summary>
    private static string MessageOf(Finding finding) =>
        finding.Remedy?.Kind switch
        {
            RemedyKind.GiveTitle => "The calculator has no title.",
            RemedyKind.GivePopulation => "No target population says who the calculator is for.",
            RemedyKind.NameEvents => "An event has no name that a patient understands, such as “death from cancer”.",
            RemedyKind.Validate => "No cross-validation was asked for.",
            _ => finding.Message.Replace(TuningKey, "", StringComparison.Ordinal),
        };
}
