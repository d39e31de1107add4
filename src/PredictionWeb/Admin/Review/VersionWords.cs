using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Review;

internal static class VersionWords
{
    public static string History(VersionInfo version) =>
        version.Origin switch
        {
            StoredVersion.BuiltIn => "Came with PredictionWeb",
            StoredVersion.Imported => $"Imported by {version.CreatedBy}",
            var kind => $"{JobKind.Find(kind)?.Title ?? kind} by {version.CreatedBy}",
        }
        + $", {Timestamp.Of(version.CreatedAt)}."
        + (version.PublishedAt is null ? "" : $" First published {Timestamp.Of(version.PublishedAt)}.");

    public static string Action(VersionInfo version, VersionInfo? live) =>
        version.Version < live?.Version && version.State != VersionState.Draft ? "Roll back" : "Publish";

    public static string Question(VersionInfo version, VersionInfo? live) =>
        $"Give the clinic version {version.Version}{(live is null ? "" : $" in place of version {live.Version}")}? Pages that are open change at once.";
}
