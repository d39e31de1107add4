using System.CommandLine;
using System.Text.Json;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Commands;

/// <summary><c>inspect</c>: shows how a file is read, and proposes a recipe.</summary>
internal sealed class InspectCommand(Terminal terminal)
{
    private readonly Argument<string> data = new("FILE") { Description = "The cohort: CSV, TSV, text, gzip or Excel." };
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string> output = Flags.OptionalFile(
        "--out",
        "Save the proposed recipe to this file, which must not exist yet."
    );
    private readonly Option<bool> json = Flags.Json();

    public Command Create()
    {
        var command = CommandDefinition.Of(
            "inspect",
            "Show how a file is read, and propose a first recipe.",
            [dictionary, output, json],
            Run
        );
        command.Add(data);
        return command;
    }

    private static void RequireNoEarlierRecipe(string? path)
    {
        if (path is not null && new FileInfo(path) is { Exists: true, Length: > 0 })
        {
            throw new RefusalException(
                $"{Prose.Quote(path)} exists, and your changes to it would be lost. "
                    + "Choose another name, or delete it first."
            );
        }
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var dataPath = parsed.GetRequiredValue(data);
        var outputPath = parsed.GetValue(output);
        OutputFiles.Check(outputPath, dataPath);
        RequireNoEarlierRecipe(outputPath);

        var table = InputFiles.Table(
            dataPath,
            wanted: null,
            Limits.FromEnvironment(),
            cancellation,
            parsed.GetValue(dictionary)
        );
        var inspection = Inspector.Inspect(table);
        var recipe = JsonSerializer.Serialize(inspection.Recipe, JsonFormat.Indented) + "\n";
        if (outputPath is not null)
        {
            OutputFiles.Write(outputPath, recipe);
        }

        if (parsed.GetValue(json))
        {
            terminal.Json(inspection);
            return;
        }

        InspectionPrinter.PrintColumns(inspection, terminal);
        terminal.Line(
            outputPath is null
                ? $"A first recipe, which --out FILE saves:\n{recipe}"
                : $"Wrote a first recipe to {outputPath}.\n"
        );
        InspectionPrinter.PrintAdvice(inspection, terminal);
    }
}
