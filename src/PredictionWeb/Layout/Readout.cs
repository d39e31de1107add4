using System.Text.Json;
using PredictionWeb.Charts;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Layout;

/// <summary>What figures.js needs to read out a chart's values under the pointer, with no call to the server.</summary>
internal static class Readout
{
    public static string Of(Chart chart, Drawing drawing) =>
        JsonSerializer.Serialize(
            new
            {
                drawing.Width,
                drawing.Area,
                drawing.X,
                drawing.Y,
                chart.XLabel,
                chart.YLabel,
                chart.Percent,
                (chart as LineChart)?.XPercent,
                (chart as LineChart)?.Rows,
                Series = (chart as LineChart)
                    ?.Series.Where(series => series.Label.Length > 0)
                    .Select(series => new
                    {
                        series.Label,
                        Times = Short(series.Curve.Times),
                        Estimate = Short(series.Curve.Estimate),
                        Lower = Short(series.Curve.Lower),
                        Upper = Short(series.Curve.Upper),
                    }),
                Surface = chart is not SurfaceChart { Surface: var surface } map
                    ? null
                    : new
                    {
                        map.Title,
                        map.MarkedAge,
                        surface.Ages,
                        Times = Short(surface.Times),
                        Estimate = surface.Estimate.Select(Short),
                        surface.Reached,
                    },
            },
            JsonFormat.Compact
        );

    private static double[]? Short(double[]? values) =>
        values is null ? null : Array.ConvertAll(values, value => double.IsFinite(value) ? Math.Round(value, 5) : 0);
}
