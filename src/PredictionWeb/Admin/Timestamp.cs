namespace PredictionWeb.Admin;

internal static class Timestamp
{
    public static string Of(DateTime? utc) => $"{utc:d MMM yyyy, HH:mm} UTC";
}
