using PredictionWeb.Inference.Predictions;
using ScottPlot;

namespace PredictionWeb.Charts;

/// <summary>Marching squares, which unlike the library's contours tells where a line runs, so that it can be labelled.</summary>
internal static class Contours
{
    private static readonly (int Age, int Time)[] Corners = [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)];

    /// <summary>The pieces of one level's line, with time across and age upwards, from the lowest age to the highest.</summary>
    public static IEnumerable<CoordinateLine> Segments(Surface surface, double level)
    {
        for (var age = 0; age + 1 < surface.Ages.Length; age++)
        {
            for (var time = 0; time + 1 < surface.Times.Length; time++)
            {
                Coordinates? start = null;
                for (var side = 0; side < 4; side++)
                {
                    if (
                        Crossing(
                            surface,
                            level,
                            (age + Corners[side].Age, time + Corners[side].Time),
                            (age + Corners[side + 1].Age, time + Corners[side + 1].Time)
                        )
                        is not { } point
                    )
                    {
                        continue;
                    }

                    if (start is { } first)
                    {
                        yield return new(first, point);
                    }

                    start = start is null ? point : null;
                }
            }
        }
    }

    private static Coordinates? Crossing(
        Surface surface,
        double level,
        (int Age, int Time) from,
        (int Age, int Time) to
    )
    {
        var (a, b) = (surface.Estimate[from.Age][from.Time], surface.Estimate[to.Age][to.Time]);
        var share = (level - a) / (b - a);
        return a < level == b < level
            ? null
            : new(
                double.Lerp(surface.Times[from.Time], surface.Times[to.Time], share),
                double.Lerp(surface.Ages[from.Age], surface.Ages[to.Age], share)
            );
    }
}
