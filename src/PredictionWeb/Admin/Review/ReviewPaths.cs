using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Review;

/// <summary>Where a review leads, relative to the site's root.</summary>
internal static class ReviewPaths
{
    public static string Review(VersionInfo version) => AdminPaths.Version(version.Calculator, version.Version);

    public static string Wording(VersionInfo version) => $"{Review(version)}/wording";

    /// <summary>The mapping, starting from the fit's recipe. A corrected version brings its words with it.</summary>
    public static string Mapping(Job fit, VersionInfo version) =>
        version.Corrects is null ? $"{AdminPaths.Mapping(fit.CohortId)}?retry={fit.Id}" : $"{Review(version)}/refit";
}
