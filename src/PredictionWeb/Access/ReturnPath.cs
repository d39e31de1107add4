using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>Where a user goes after signing in.</summary>
internal static class ReturnPath
{
    /// <summary>The requested path if it is on this site, or else the first page for the role.</summary>
    public static string For(string? requested, Role role, PathString pathBase)
    {
        if (requested is not null && IsLocal(requested))
        {
            return requested;
        }

        return pathBase.Add(role == Role.Admin ? "/admin" : "/");
    }

    /// <summary>
    /// Browsers read "//host" and "/\host" as another site, and ignore control characters. A header holds only ASCII.
    /// </summary>
    private static bool IsLocal(string url)
    {
        var namesHost =
            url.StartsWith("//", StringComparison.Ordinal) || url.StartsWith(@"/\", StringComparison.Ordinal);
        var isPrintableAscii = url.All(letter => char.IsBetween(letter, ' ', '~'));
        return url.StartsWith('/') && !namesHost && isPrintableAscii;
    }
}
