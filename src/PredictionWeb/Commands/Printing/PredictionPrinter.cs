using PredictionWeb.Charts;

namespace PredictionWeb.Commands.Printing;

/// <summary>Prints one patient's curves as tables.</summary>
internal static class PredictionPrinter
{
    private const int CurvesPerTable = 3;

    public static void Print(Calculator calculator, Prediction prediction, bool hasDefaultTimes, Terminal terminal)
    {
        terminal.Line($"{Headings.Of(calculator)}\n");
        foreach (var model in prediction.AnsweringModels(calculator))
        {
            var curves = prediction.Models[model.Name].Curves;
            CurveLook Look(string name) => CurveLook.Of(calculator, model, model.CurveNamed(name));
            var columns = curves.Select(pair => new Column(Look(pair.Key), pair.Value));
            var times = curves.Values.SelectMany(curve => curve.Times).Distinct().ToList();
            terminal.Line($"{model.Name}: {model.MethodTitle}");
            if (times.Count > 0)
            {
                PrintTables(columns, hasDefaultTimes ? WholeYearsAndEnds(times) : times, terminal);
            }
        }

        terminal.Notices(prediction.Notices);
        var footer = $"{calculator.About.Caution} Time lost is in years. {Headings.Intervals} {Headings.NotADevice}";
        terminal.Line(footer.Trim());
    }

    /// <summary>A model's default grid is too fine for a table.</summary>
    private static List<double> WholeYearsAndEnds(List<double> times)
    {
        var first = times.Min();
        var last = times.Max();
        return [.. times.Where(time => double.IsInteger(time) || time == first || time == last).Order()];
    }

    private static void PrintTables(IEnumerable<Column> columns, List<double> times, Terminal terminal)
    {
        foreach (var group in columns.Chunk(CurvesPerTable))
        {
            string[] header = [group[0].Look.XLabel, .. group.Select(column => column.Look.Title)];
            terminal.Table(header, times.Select(time => Row(group, time)));
        }
    }

    private static string[] Row(Column[] columns, double time) =>
        [Prose.Number(Math.Round(time, 2)), .. columns.Select(column => column.At(time))];

    private sealed record Column(CurveLook Look, Curve Curve)
    {
        public string At(double time) => Figures.AtTime(Curve, time, value => Figures.Value(value, Look.Measure));
    }
}
