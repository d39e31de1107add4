namespace PredictionWeb.Admin.Review;

/// <summary>One wish to see a finding's evidence. Each is a new object, so that asking again scrolls again.</summary>
public sealed class EvidenceRequest(EvidenceKind kind)
{
    public EvidenceKind Kind => kind;

    public static string AnchorOf(EvidenceKind evidence) => $"evidence-{evidence.ToString().ToLowerInvariant()}";

    public static string LinkText(EvidenceKind evidence) =>
        evidence switch
        {
            EvidenceKind.Accuracy => "See the measures",
            EvidenceKind.CalibrationPlot => "See the calibration",
            EvidenceKind.Subgroups => "See the subgroups",
            EvidenceKind.Cohort => "See the patients and events",
            EvidenceKind.Notices => "See the notices",
            _ => "See the wording",
        };
}
