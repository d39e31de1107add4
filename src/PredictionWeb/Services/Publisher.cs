using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>Changes what the clinic sees. When a call returns, this server already answers accordingly.</summary>
public sealed class Publisher(VersionStore versions, CalculatorCatalog catalog)
{
    private const int ShortestReason = 10;
    private const int LongestReason = 1000;

    /// <summary>Publishes whatever the verdict, and gives the calculator; null if there is no such version.</summary>
    public async Task<Calculator?> PublishAsync(string name, int version, string actor)
    {
        // Reading it first refuses a version that could not be served.
        var calculator = await versions.FindAsync(name, version);
        var isLive = calculator is not null && await MakeLiveAsync(calculator, actor, reason: null);
        return isLive ? calculator : null;
    }

    /// <summary>Publishes as the pages do. The wording must be complete, and a failed version needs a reason.</summary>
    public async Task PublishReviewedAsync(string name, int version, string actor, string? reason)
    {
        var calculator = await versions.RequireAsync(name, version);
        if (WordingProblem(calculator) is { } problem)
        {
            throw new RefusalException(problem);
        }

        var checkedReason = NeedsReason(calculator) ? CheckedReason(reason ?? "") : null;
        if (!await MakeLiveAsync(calculator, actor, checkedReason))
        {
            throw VersionStore.Unknown(name, version);
        }
    }

    /// <summary>False if there is no such calculator.</summary>
    public async Task<bool> RetireAsync(string name, string actor)
    {
        var found = await versions.RetireAsync(name, actor);
        await catalog.RefreshAsync();
        return found;
    }

    public static bool NeedsReason(Calculator calculator) => calculator.Verdict?.Level == VerdictLevel.Failed;

    /// <summary>A sentence that names the words that are missing; null if none are.</summary>
    public static string? WordingProblem(Calculator calculator)
    {
        var missing = MissingWords
            .NeededToPublish(calculator)
            .Select(finding => NameOfWords(finding.Remedy!.Kind))
            .ToList();
        return missing.Count == 0 ? null : $"Before it can be published, this version needs {Prose.List(missing)}.";
    }

    private static string NameOfWords(RemedyKind remedy) =>
        remedy switch
        {
            RemedyKind.GiveTitle => "a title",
            RemedyKind.GivePopulation => "a target population",
            _ => "a name for each event",
        };

    private static string CheckedReason(string reason)
    {
        var line = Names.Line(reason, longest: int.MaxValue);
        if (line.Length < ShortestReason)
        {
            throw new RefusalException(
                "This version failed its checks. Say in a sentence why the clinic should see it.",
                "reason"
            );
        }

        if (line.Length > LongestReason)
        {
            throw new RefusalException($"The reason is too long. Use at most {LongestReason:N0} characters.", "reason");
        }

        return line;
    }

    private async Task<bool> MakeLiveAsync(Calculator calculator, string actor, string? reason)
    {
        var verdict = calculator.Verdict?.Level;
        var found = await versions.PublishAsync(calculator.Name, calculator.Version, actor, verdict, reason);
        await catalog.RefreshAsync();
        return found;
    }
}
