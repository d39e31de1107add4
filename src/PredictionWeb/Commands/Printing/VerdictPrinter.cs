namespace PredictionWeb.Commands.Printing;

/// <summary>Prints a new calculator's verdict, with its findings and the checks that it passed.</summary>
internal static class VerdictPrinter
{
    public static void Print(Verdict? verdict, Terminal terminal)
    {
        if (verdict is null)
        {
            return;
        }

        terminal.Line($"Verdict: {Word(verdict.Level)}. {verdict.Summary}");
        foreach (var finding in verdict.Findings)
        {
            var weight = finding.Level == VerdictLevel.Passed ? "note" : Word(finding.Level);
            terminal.Line($"  {weight} [{finding.Code}]: {finding.Message}");
        }

        foreach (var sentence in verdict.ChecksPassed)
        {
            terminal.Line($"  passed: {sentence}");
        }

        terminal.Line();
    }

    private static string Word(VerdictLevel level) => level.ToString().ToLowerInvariant();
}
