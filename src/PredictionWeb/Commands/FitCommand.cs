using System.CommandLine;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting;

namespace PredictionWeb.Commands;

/// <summary><c>fit</c>: fits a recipe to a cohort, and writes the calculator.</summary>
internal sealed class FitCommand(Terminal terminal)
{
    private readonly Option<string> data = Flags.Data();
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string> recipeFile = Flags.Recipe();
    private readonly Option<string> output = Flags.File(
        "--out",
        "The calculator file to write. The calculator is named after it."
    );
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<string> charts = Flags.Charts();

    public Command Create() =>
        CommandDefinition.Of(
            "fit",
            "Fit a recipe's models to a cohort, and write the calculator.",
            [data, dictionary, recipeFile, output, json, charts],
            Run
        );

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var limits = Limits.FromEnvironment();
        var dataPath = parsed.GetRequiredValue(data);
        var recipePath = parsed.GetRequiredValue(recipeFile);
        var outputPath = parsed.GetRequiredValue(output);
        OutputFiles.Check(outputPath, dataPath, recipePath);

        var recipe = InputFiles.Recipe(recipePath);
        CalculatorFitter.RequireFittable(recipe, limits.Fit);
        var table = InputFiles.Table(dataPath, recipe.Columns(), limits, cancellation, parsed.GetValue(dictionary));
        var name = Slug.Of(Path.GetFileNameWithoutExtension(outputPath), "calculator");
        var (calculator, report) = CalculatorFitter.Fit(table, recipe, name, terminal.Context(limits, cancellation));

        OutputFiles.Write(outputPath, CalculatorFile.Write(calculator));
        ChartFiles.Write(parsed.GetValue(charts), CommandCharts.OfFit(calculator), terminal);
        if (parsed.GetValue(json))
        {
            terminal.Json(report);
            return;
        }

        FitPrinter.Print(calculator, report, terminal);
        terminal.Line($"Wrote {outputPath}.");
    }
}
