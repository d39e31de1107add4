using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using PredictionWeb.Commands;
using PredictionWeb.Import;

namespace PredictionWeb.Hosting;

/// <summary>
/// The commands, and what their failures look like: status 2 and a plain message for refused input, 1 for anything
/// else.
/// </summary>
internal static class CommandLine
{
    public const int Refused = 2;
    public const int Failed = 1;

    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(30);

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        var root = RootCommand(terminal);
        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is not ParseErrorAction)
        {
            return await InvokeAsync(parsed, terminal, cancellation);
        }

        var command = parsed.CommandResult.Command;
        var help = command == root ? "predictionweb --help" : $"predictionweb {command.Name} --help";
        var errors = string.Join(" ", parsed.Errors.Select(error => error.Message));
        terminal.ErrorLine($"{errors} See '{help}'.");
        return Refused;
    }

    private static Command RootCommand(Terminal terminal)
    {
        var root = new Command(
            "predictionweb",
            "Fits, validates and serves prognostic survival calculators. Without a command, it serves."
        )
        {
            new HelpOption(),
            new VersionOption(),
            ServeCommand.Create(terminal),
            WorkerCommand.Create(terminal),
            new KeysCommand(terminal).Create(),
            new AccountsCommand(terminal).Create(),
            new BackupCommand(terminal).Create(),
            new InspectCommand(terminal).Create(),
            new DescribeCommand(terminal).Create(),
            new FitCommand(terminal).Create(),
            new PredictCommand(terminal).Create(),
            new ValidateCommand(terminal).Create(),
            new RecalibrateCommand(terminal).Create(),
            new EffectCommand(terminal).Create(),
            new SimulateCommand(terminal).Create(),
        };
        return ServeCommand.Configure(root, terminal);
    }

    private static async Task<int> InvokeAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var configuration = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeToStop,
        };
        try
        {
            return await parsed.InvokeAsync(configuration, cancellation);
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            terminal.ErrorLine(refusal.Message);
            return Refused;
        }
        catch (OperationCanceledException)
        {
            terminal.ErrorLine("Stopped before the end. No file was changed.");
            return Failed;
        }
        catch (Exception error)
        {
            terminal.ErrorLine(
                error is IOException or UnauthorizedAccessException
                    ? error.Message
                    : $"PredictionWeb failed because of an internal error. Please report this.\n{error}"
            );
            return Failed;
        }
    }
}
