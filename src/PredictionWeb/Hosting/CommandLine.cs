using System.CommandLine;
using PredictionWeb.Commands;
using PredictionWeb.Import;

namespace PredictionWeb.Hosting;

/// <summary>The commands, and what their failures look like: status 2 and a plain message for refused input, 1 for anything else.</summary>
internal static class CommandLine
{
    public const int Refused = 2;
    public const int Failed = 1;

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        var root = new Command(
            "predictionweb",
            "Fits, validates and serves prognostic survival calculators. Without a command, it serves."
        )
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            ServeCommand.Create(terminal),
            WorkerCommand.Create(terminal),
            StoreCommands.Keys(terminal),
            StoreCommands.Accounts(terminal),
            StoreCommands.Backup(terminal),
            InspectCommand.Create(terminal),
            FitCommand.Create(terminal),
            PredictCommand.Create(terminal),
            ValidateCommand.Create(terminal),
            RecalibrateCommand.Create(terminal),
            EffectCommand.Create(terminal),
            SimulateCommand.Create(terminal),
        };
        ServeCommand.Configure(root, terminal);
        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            var command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
            terminal.Complain(
                $"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See 'predictionweb {command}--help'."
            );
            return Refused;
        }

        try
        {
            return await parsed.InvokeAsync(
                new()
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
                },
                cancellation
            );
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            terminal.Complain(refusal.Message);
            return Refused;
        }
        catch (OperationCanceledException)
        {
            terminal.Complain("Stopped before the end. No file was changed.");
            return Failed;
        }
        catch (Exception error)
        {
            terminal.Complain(
                error is IOException or UnauthorizedAccessException
                    ? error.Message
                    : $"PredictionWeb failed, through a fault of its own. Please report this.\n{error}"
            );
            return Failed;
        }
    }
}
