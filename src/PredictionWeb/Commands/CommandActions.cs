using System.CommandLine;

namespace PredictionWeb.Commands;

internal static class CommandActions
{
    /// <summary>Gives a command its work, which Ctrl+C cancels.</summary>
    public static Command Does(this Command command, Action<ParseResult, CancellationToken> work)
    {
        command.SetAction((parsed, cancellation) => Task.Run(() => work(parsed, cancellation), CancellationToken.None));
        return command;
    }
}
