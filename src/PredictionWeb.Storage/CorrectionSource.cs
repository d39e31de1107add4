using System.Globalization;

namespace PredictionWeb.Storage;

/// <summary>The version whose wording was corrected, and the job that made its numbers.</summary>
internal sealed record CorrectionSource(int Version, string? Job)
{
    private const char Separator = '/';

    public static CorrectionSource Read(string source)
    {
        var parts = source.Split(Separator);
        var version = int.Parse(parts[0], CultureInfo.InvariantCulture);
        var job = parts[1];
        return new(version, job.Length > 0 ? job : null);
    }

    /// <summary>It ends in a new id, because sources must differ and a version can be corrected many times.</summary>
    public string Write() => string.Join(Separator, Version.ToString(CultureInfo.InvariantCulture), Job, Names.NewId());
}
