namespace PredictionWeb.Tests;

/// <summary>A test that needs more than the SDK. Without that it is skipped, except under CI, where it fails.</summary>
public abstract class NeedsAttribute : FactAttribute
{
    protected NeedsAttribute(bool present, string reason, string test)
    {
        if (!present && Environment.GetEnvironmentVariable("CI") != "true")
        {
            // By default `dotnet test` prints a skipped test's name and not its reason.
            Skip = reason;
            DisplayName = $"{test}: {reason}";
        }
    }
}
