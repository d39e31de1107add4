using System.CommandLine;
using System.Text;
using System.Text.Json;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Commands;

internal static class InspectCommand
{
    public static Command Create(Terminal terminal)
    {
        var data = new Argument<string>("FILE") { Description = "The cohort: CSV, TSV, text, gzip or Excel." };
        var (output, json) = (
            Flags.File("--out", "Save the proposed recipe to this file, which must not exist yet.", required: false),
            Flags.Json()
        );
        return new Command("inspect", "Show how a file is read, and propose a first recipe.")
        {
            data,
            output,
            json,
        }.Does(
            (parsed, cancellation) =>
            {
                var path = parsed.GetValue(output);
                OutputFiles.Check(path, parsed.GetValue(data));
                if (path is not null && new FileInfo(path) is { Exists: true, Length: > 0 })
                {
                    throw new RefusalException(
                        $"{Prose.Quote(path)} exists, and your changes to it would be lost. Choose another name, or delete it first."
                    );
                }

                var inspection = Inspector.Inspect(
                    InputFiles.Table(parsed.GetRequiredValue(data), null, Limits.FromEnvironment(), cancellation)
                );
                var recipe = JsonSerializer.Serialize(inspection.Recipe, JsonFormat.Indented) + "\n";
                if (path is not null)
                {
                    OutputFiles.Write(path, Encoding.UTF8.GetBytes(recipe));
                }

                if (parsed.GetValue(json))
                {
                    terminal.Json(inspection);
                    return;
                }

                Show(inspection, terminal);
                terminal.Line(
                    path is null
                        ? $"A first recipe, which --out FILE saves:\n{recipe}"
                        : $"Wrote a first recipe to {path}.\n"
                );
                terminal.Line("Before you fit it:");
                foreach (var decision in inspection.Decisions)
                {
                    terminal.Line("- " + decision);
                }

                terminal.Notices(inspection.Notices);
            }
        );
    }

    private static void Show(Inspection inspection, Terminal terminal)
    {
        terminal.Line(
            $"{Prose.Count(inspection.Rows, "row")} and {Prose.Count(inspection.Columns.Count, "column")}"
                + (inspection.Source is null ? "." : $", as {inspection.Source} exports them.")
        );
        terminal.Line($"Read as {FileDescription.Describe(inspection.Layout)}.\n");
        terminal.Table(
            ["Column", "Type", "Values", "Distinct", "Missing"],
            textColumns: 3,
            rows: inspection.Columns.Select(column =>
                new[]
                {
                    CellText.Shown(column.Name),
                    column.Type.ToString().ToLowerInvariant(),
                    FileDescription.Values(column),
                    $"{column.Distinct:N0}",
                    $"{column.Missing:N0}",
                }
            )
        );
        var remarks = inspection.Columns.SelectMany(column =>
            FileDescription.Remarks(column).Select(remark => $"{Prose.Quote(column.Name)}: {remark}\n")
        );
        if (string.Concat(remarks) is { Length: > 0 } text)
        {
            terminal.Line(text);
        }
    }
}
