using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Review;

internal static class VersionText
{
    public static string History(VersionInfo version)
    {
        var origin = version.Origin switch
        {
            StoredVersion.BuiltIn => "Included with PredictionWeb",
            StoredVersion.Imported => $"Imported by {version.CreatedBy}",
            StoredVersion.Corrected => $"Version {version.Corrects} with its wording corrected by {version.CreatedBy}",
            _ => $"{JobKind.Find(version.Origin)?.Title ?? version.Origin} by {version.CreatedBy}",
        };
        var published = version.PublishedAt is null ? "" : $" First published {Timestamp.Of(version.PublishedAt)}.";
        return $"{origin}, {Timestamp.Of(version.CreatedAt)}.{published}";
    }

    public static string InClinic(VersionInfo? live) =>
        live is null ? "The clinic does not see this calculator." : $"The clinic sees version {live.Version}.";

    public static string Action(VersionInfo version, VersionInfo? live)
    {
        var wasLiveEarlier = version.Version < live?.Version && version.State != VersionState.Draft;
        return wasLiveEarlier ? "Roll back" : "Publish";
    }

    public static string Question(VersionInfo version, VersionInfo? live)
    {
        var replaced = live is null ? "" : $" instead of version {live.Version}";
        return $"Show version {version.Version} in the clinic{replaced}? Open pages change immediately.";
    }
}
