namespace PredictionWeb.Services;

internal static class ApiPath
{
    public static bool IsApi(HttpContext context) => context.Request.Path.StartsWithSegments("/api");
}
