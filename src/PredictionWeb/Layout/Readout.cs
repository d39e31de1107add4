using System.Text.Json;
using PredictionWeb.Charts;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Layout;

/// <summary>What figures.js needs to show a chart's values under the pointer, with no call to the server.</summary>
internal static class Readout
{
    private const int Decimals = 5;

    public static string Json(Chart chart, Drawing drawing)
    {
        var lines = chart as LineChart;
        var labelledSeries = lines?.Series.Where(series => series.Label.Length > 0);
        var readout = new
        {
            drawing.Width,
            drawing.Area,
            drawing.X,
            drawing.Y,
            chart.XLabel,
            chart.YLabel,
            chart.Percent,
            lines?.XPercent,
            lines?.Rows,
            Series = labelledSeries?.Select(SeriesValues),
            Surface = chart is SurfaceChart map ? SurfaceValues(map) : null,
        };
        return JsonSerializer.Serialize(readout, JsonFormat.Compact);
    }

    private static object SeriesValues(Series series) =>
        new
        {
            series.Label,
            Times = Rounded(series.Curve.Times),
            Estimate = Rounded(series.Curve.Estimate),
            Lower = Rounded(series.Curve.Lower),
            Upper = Rounded(series.Curve.Upper),
        };

    private static object SurfaceValues(SurfaceChart map) =>
        new
        {
            map.Title,
            map.MarkedAge,
            map.Surface.Ages,
            Times = Rounded(map.Surface.Times),
            Estimate = map.Surface.Estimate.Select(Rounded),
            Reached = Rounded(Array.ConvertAll(map.Surface.Ages, map.Edge().At)),
        };

    private static double[]? Rounded(double[]? values) =>
        values?.Select(value => double.IsFinite(value) ? Math.Round(value, Decimals) : 0).ToArray();
}
