using System.CommandLine;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting.Description;
using PredictionWeb.Reports.Descriptions;

namespace PredictionWeb.Commands;

/// <summary><c>describe</c>: shows a cohort's observed curves, Cox ratios and their tests.</summary>
internal sealed class DescribeCommand(Terminal terminal)
{
    private readonly Option<string> data = Flags.Data();
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string> recipeFile = Flags.Recipe();
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<string> charts = Flags.Charts();

    public Command Create() =>
        CommandDefinition.Of(
            "describe",
            "Show a cohort's observed curves, Cox hazard ratios and their tests, before any model is fitted.",
            [data, dictionary, recipeFile, json, charts],
            Run
        );

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var limits = Limits.FromEnvironment();
        var dataPath = parsed.GetRequiredValue(data);
        var recipe = Describer.PartOf(InputFiles.Recipe(parsed.GetRequiredValue(recipeFile)));
        var table = InputFiles.Table(dataPath, recipe.Columns(), limits, cancellation, parsed.GetValue(dictionary));
        var description = Describer.Describe(table, recipe, terminal.Context(limits, cancellation));

        ChartFiles.Write(parsed.GetValue(charts), CommandCharts.OfDescription(description), terminal);
        if (parsed.GetValue(json))
        {
            terminal.Json(description);
            return;
        }

        Headings.PrintCohort(description.Cohort, terminal);
        terminal.Line($"{Headings.Intervals}\n");
        foreach (var shown in DescriptionTables.All(description))
        {
            terminal.Line(shown.Title);
            terminal.Table(shown.Header, shown.Rows, shown.TextColumns);
        }

        terminal.Notices(description.Notices);
    }
}
