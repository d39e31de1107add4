namespace PredictionWeb.Commands.Printing;

/// <summary>The lines that several commands print.</summary>
internal static class Headings
{
    public const string Intervals = "Brackets hold 95% confidence intervals.";

    public const string NotADevice = "This is not a certified medical device.";

    public static string Of(Calculator calculator) =>
        $"{calculator.Title} ({calculator.Name}, version {calculator.Version})";

    public static void PrintCohort(CohortSummary cohort, Terminal terminal)
    {
        var events = Prose.List(cohort.Events.Select(cause => $"{cause.Value:N0} {cause.Key}"));
        var used = cohort.MergedRows is { } merged
            ? $"{Prose.Count(cohort.Used, "patient")} used, with {Prose.Count(merged, "further row")} of theirs"
            : $"{cohort.Used:N0} used";
        terminal.Line($"{Prose.Count(cohort.Rows, "row")} read, {used}. Events: {events}.\n");
    }
}
