namespace PredictionWeb.Admin.Mapping;

/// <summary>Choices by which a file can be read as its job will read it.</summary>
public interface ICheckable
{
    /// <summary>Asks for the first choice that is still needed; null if none is.</summary>
    string? MissingChoice();

    /// <summary>The reading of the file by the choices as they are now. It may run on another thread.</summary>
    Func<MappingCheck> PrepareCheck();

    /// <summary>A message about the recipe, with the page's fields in place of the recipe's keys.</summary>
    string InPageWords(string message);
}

internal static class Checkable
{
    /// <summary>Why the job cannot start; null if it can.</summary>
    public static async Task<string?> ProblemAsync(this ICheckable choices)
    {
        var problem = choices.MissingChoice() ?? (await Task.Run(choices.PrepareCheck())).Problem;
        return problem is null ? null : choices.InPageWords(problem);
    }

    public static async Task RequireReadableAsync(this ICheckable choices)
    {
        if (await choices.ProblemAsync() is { } problem)
        {
            throw new RefusalException(problem);
        }
    }
}
