using System.CommandLine;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Reports.Effects;

namespace PredictionWeb.Commands;

/// <summary><c>effect</c>: runs the treatment study of a recipe.</summary>
internal sealed class EffectCommand(Terminal terminal)
{
    private readonly Option<string> data = Flags.Data();
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string> recipeFile = Flags.Recipe();
    private readonly Option<string> output = Flags.OptionalFile("--out", "Also write every estimate to this CSV file.");
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<string> charts = Flags.Charts();

    public Command Create() =>
        CommandDefinition.Of(
            "effect",
            "Estimate how much time a treatment saved, adjusted for confounders.",
            [data, dictionary, recipeFile, output, json, charts],
            Run
        );

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var dataPath = parsed.GetRequiredValue(data);
        var recipePath = parsed.GetRequiredValue(recipeFile);
        var outputPath = parsed.GetValue(output);
        OutputFiles.Check(outputPath, dataPath, recipePath);

        var limits = Limits.FromEnvironment();
        var recipe = EffectStudy.PartOf(InputFiles.Recipe(recipePath));
        var table = InputFiles.Table(dataPath, recipe.Columns(), limits, cancellation, parsed.GetValue(dictionary));
        var report = EffectStudy.Run(table, recipe, terminal.Context(limits, cancellation));

        ChartFiles.Write(parsed.GetValue(charts), CommandCharts.OfEffect(report), terminal);
        if (outputPath is not null)
        {
            OutputFiles.Write(outputPath, EffectCsv.Of(report));
        }

        if (parsed.GetValue(json))
        {
            terminal.Json(report);
            return;
        }

        EffectPrinter.Print(report, terminal);
    }
}
