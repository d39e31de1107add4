using System.CommandLine;

namespace PredictionWeb.Commands;

internal static class CommandDefinition
{
    /// <summary>A command whose work Ctrl+C cancels. The help lists the options in the given order.</summary>
    public static Command Of(
        string name,
        string description,
        IEnumerable<Option> options,
        Action<ParseResult, CancellationToken> work
    )
    {
        var command = new Command(name, description);
        foreach (var option in options)
        {
            command.Add(option);
        }

        command.SetAction((parsed, cancellation) => Task.Run(() => work(parsed, cancellation), CancellationToken.None));
        return command;
    }
}
