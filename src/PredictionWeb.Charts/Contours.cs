using PredictionWeb.Inference.Predictions;
using ScottPlot;

namespace PredictionWeb.Charts;

/// <summary>
/// Marching squares, which unlike the library's contours tells where a line runs, so that it can be labelled.
/// </summary>
internal static class Contours
{
    /// <summary>
    /// The pieces of one level's line, with time across and age upwards, from the lowest age to the highest.
    /// </summary>
    public static IEnumerable<CoordinateLine> Segments(Surface surface, double level)
    {
        for (var age = 0; age + 1 < surface.Ages.Length; age++)
        {
            for (var time = 0; time + 1 < surface.Times.Length; time++)
            {
                var crossings = CrossingsOfCell(surface, level, age, time);
                for (var start = 0; start + 1 < crossings.Count; start += 2)
                {
                    yield return new(crossings[start], crossings[start + 1]);
                }
            }
        }
    }

    /// <summary>The points at which the level crosses the sides of one cell, in order around the cell.</summary>
    private static List<Coordinates> CrossingsOfCell(Surface surface, double level, int age, int time)
    {
        ReadOnlySpan<Corner> corners = [new(age, time), new(age, time + 1), new(age + 1, time + 1), new(age + 1, time)];
        var crossings = new List<Coordinates>();
        for (var side = 0; side < corners.Length; side++)
        {
            var next = (side + 1) % corners.Length;
            if (Crossing(surface, level, corners[side], corners[next]) is { } point)
            {
                crossings.Add(point);
            }
        }

        return crossings;
    }

    private static Coordinates? Crossing(Surface surface, double level, Corner from, Corner to)
    {
        var fromValue = surface.Estimate[from.Age][from.Time];
        var toValue = surface.Estimate[to.Age][to.Time];
        var startsBelow = fromValue < level;
        var endsBelow = toValue < level;
        if (startsBelow == endsBelow)
        {
            return null;
        }

        var share = (level - fromValue) / (toValue - fromValue);
        var time = double.Lerp(surface.Times[from.Time], surface.Times[to.Time], share);
        var age = double.Lerp(surface.Ages[from.Age], surface.Ages[to.Age], share);
        return new(time, age);
    }

    private readonly record struct Corner(int Age, int Time);
}
