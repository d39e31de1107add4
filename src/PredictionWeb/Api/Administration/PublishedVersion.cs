using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

/// <summary>
/// The version that is now live, with its verdict if it has one. The API document marks a constructor's parameters as
/// required keys, so they are repeated here.
/// </summary>
public sealed record PublishedVersion(
    string Calculator,
    int Version,
    string Title,
    VersionState State,
    string Origin,
    string? Job,
    DateTime CreatedAt,
    string CreatedBy,
    DateTime? PublishedAt
) : VersionInfo(Calculator, Version, Title, State, Origin, Job, CreatedAt, CreatedBy, PublishedAt)
{
    public Verdict? Verdict { get; init; }

    public static PublishedVersion Of(VersionInfo version, Verdict? verdict) =>
        new(
            version.Calculator,
            version.Version,
            version.Title,
            version.State,
            version.Origin,
            version.Job,
            version.CreatedAt,
            version.CreatedBy,
            version.PublishedAt
        )
        {
            Corrects = version.Corrects,
            Verdict = verdict,
        };
}
