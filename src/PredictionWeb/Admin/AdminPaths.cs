namespace PredictionWeb.Admin;

/// <summary>The paths of the admin pages that many others link to, relative to the site's root.</summary>
internal static class AdminPaths
{
    public static string Mapping(string cohort) => $"admin/cohorts/{cohort}";

    public static string Methods(string cohort) => $"{Mapping(cohort)}/methods";

    public static string Calculator(string name) => $"admin/calculators/{name}";

    public static string Version(string? name, int? version) => $"admin/calculators/{name}/versions/{version}";

    public static string Accuracy(string? name, int? version) => $"{Version(name, version)}?show=accuracy";

    public static string Validate(string? name, int? version) => $"{Version(name, version)}/validate";

    public static string Recalibrate(string? name, int? version) => $"{Version(name, version)}/recalibrate";
}
