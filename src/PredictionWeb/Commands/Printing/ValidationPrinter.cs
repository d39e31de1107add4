using PredictionWeb.Charts;

namespace PredictionWeb.Commands.Printing;

/// <summary>Prints the measures of accuracy of each curve.</summary>
internal static class ValidationPrinter
{
    private const int MeasuresInFirstTable = 3;

    /// <summary>With <paramref name="brief"/>, prints only the times of the calibration plots.</summary>
    public static void Print(Calculator calculator, ValidationReport report, Terminal terminal, bool brief = false)
    {
        terminal.Line(
            $"{AccuracyTable.Heading(report.Kind)}. {AccuracyTable.Patients(report)}. {Headings.Intervals}\n"
        );
        foreach (var figures in AccuracyFigures.Of(calculator, report))
        {
            terminal.Line($"{figures.Model.Name}, {figures.Curve}: {figures.Title}");
            var measures = AccuracyTable.Columns(figures);
            PrintTable(figures, [.. measures.Take(MeasuresInFirstTable)], brief, terminal);
            PrintTable(figures, [.. measures.Skip(MeasuresInFirstTable)], brief, terminal);
            if (figures.Accuracy.Shrinkage is { } shrinkage)
            {
                terminal.Line($"Shrinkage factor of the fit: {AccuracyTable.Describe(shrinkage)}.\n");
            }
        }

        PrintSubgroups(calculator, report, terminal);
        terminal.Notices(report.Notices);
    }

    /// <summary>Only those of the headline's curve, at the validated time nearest to the headline's.</summary>
    private static void PrintSubgroups(Calculator calculator, ValidationReport report, Terminal terminal)
    {
        var headline = new HeadlineChoice(calculator);
        var figures = AccuracyFigures
            .Of(calculator, report)
            .FirstOrDefault(judged => judged.Model.Name == headline.Model.Name && judged.Curve == headline.Curve.Name);
        if (figures is null)
        {
            return;
        }

        var time = HeadlineChoice.Nearest(figures.Accuracy.Times, headline.Time);
        var rows = AccuracyTable.SubgroupRows(calculator, figures.Accuracy, time);
        if (rows.Count > 0)
        {
            terminal.Line($"{figures.Model.Name}, {figures.Curve}: subgroups {figures.When(time)}");
            terminal.Table(AccuracyTable.SubgroupHeader, rows, textColumns: 2);
        }
    }

    private static void PrintTable(AccuracyFigures figures, AccuracyColumn[] measures, bool brief, Terminal terminal)
    {
        if (measures.Length == 0)
        {
            return;
        }

        var accuracy = figures.Accuracy;
        var rows = new List<string[]>();
        foreach (var (time, events) in accuracy.Times.Zip(accuracy.Events))
        {
            var isShown = !brief || accuracy.Calibration is null || accuracy.Calibration.Any(plot => plot.Time == time);
            if (isShown)
            {
                rows.Add([Prose.Number(time), $"{events}", .. measures.Select(measure => measure.At(time))]);
            }
        }

        terminal.Table([figures.TimeLabel, "Events", .. measures.Select(measure => measure.Name)], rows);
    }
}
