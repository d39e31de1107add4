using Microsoft.AspNetCore.Identity;

namespace PredictionWeb.Storage;

// Enumerations are stored by name. Times are UTC.

/// <summary>An uploaded file. Its bytes are its <see cref="CohortChunk"/>s, exactly as they arrived.</summary>
public sealed class StoredCohort
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public long Bytes { get; init; }

    public required string Sha256 { get; init; }

    public int Rows { get; init; }

    /// <summary>The forms' entries as they were last left, finished or not; see <see cref="SavedForms"/>.</summary>
    public string? Recipe { get; init; }

    public DateTime UploadedAt { get; init; }

    public required string UploadedBy { get; init; }
}

public sealed class CohortChunk
{
    public required string CohortId { get; init; }

    public int Position { get; init; }

    public required byte[] Content { get; init; }
}

public sealed class StoredCalculator
{
    public required string Name { get; init; }

    /// <summary>What the clinic sees; null before the first publication, and when retired.</summary>
    public int? LiveVersion { get; init; }

    /// <summary>A number is never given twice, even after its draft has been discarded.</summary>
    public int LastVersion { get; init; }
}

/// <summary>A calculator file under its number. Nothing but <see cref="PublishedAt"/> ever changes.</summary>
public sealed class StoredVersion
{
    public const string BuiltIn = "built-in";
    public const string Imported = "import";
    public const string Corrected = "correction";

    public required string Calculator { get; init; }

    public int Number { get; init; }

    public required string Title { get; init; }

    public required byte[] Content { get; init; }

    /// <summary>One of the constants above, or the kind of the job that made it.</summary>
    public required string Origin { get; init; }

    /// <summary>
    /// The job's id, the digest of a built-in calculator, or a <see cref="CorrectionSource"/>. None can give a
    /// calculator two versions.
    /// </summary>
    public string? Source { get; init; }

    public DateTime CreatedAt { get; init; }

    public required string CreatedBy { get; init; }

    /// <summary>When it was first published; null for a draft.</summary>
    public DateTime? PublishedAt { get; init; }
}

public enum JobState
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>Background work on a cohort. It outlives the cohort, and may end in one new draft.</summary>
public sealed record Job
{
    public required string Id { get; init; }

    public required string Kind { get; init; }

    public required string CohortId { get; init; }

    public required string CohortName { get; init; }

    /// <summary>The calculator that it concerns, and to which its draft is added.</summary>
    public string? Calculator { get; init; }

    /// <summary>The version that it works on.</summary>
    public int? Version { get; init; }

    public required string Request { get; init; }

    public JobState State { get; init; }

    public double Progress { get; init; }

    public string? Step { get; init; }

    /// <summary>How often it has been started without being handed back.</summary>
    public int Attempts { get; init; }

    /// <summary>It may quote the cohort's cells, so it is erased with the cohort.</summary>
    public string? Error { get; init; }

    public string? Result { get; init; }

    /// <summary>The version that it made.</summary>
    public int? Draft { get; init; }

    public DateTime CreatedAt { get; init; }

    public required string CreatedBy { get; init; }

    public DateTime? FinishedAt { get; init; }

    public bool IsFinished => State is not (JobState.Queued or JobState.Running);
}

/// <summary>
/// An admin may do everything. The clinic role only opens the clinic side, where that demands sign-in.
/// </summary>
public enum Role
{
    Admin,
    Clinic,
}

public sealed class Account : IdentityUser
{
    public Role Role { get; init; }
}

public sealed class ApiKey
{
    public required string Name { get; init; }

    /// <summary>SHA-256. A key is 256 random bits, so it needs neither salt nor a slow hash.</summary>
    public required string Hash { get; init; }

    public Role Role { get; init; }

    public DateTime CreatedAt { get; init; }

    public required string CreatedBy { get; init; }

    public DateTime? RevokedAt { get; init; }
}

/// <summary>Reads as a sentence: the actor, what was done, and to what.</summary>
public sealed class AuditEntry
{
    public long Id { get; init; }

    public DateTime At { get; init; }

    public required string Actor { get; init; }

    public required string Action { get; init; }

    public required string Subject { get; init; }
}
