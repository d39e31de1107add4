namespace PredictionWeb.Inference.Splines;

/// <summary>An axis cut into bins of width <c>Step</c>, carrying cubic B-splines on equally spaced knots.</summary>
public sealed record Axis(double From, double To, double Step, int Segments)
{
    /// <summary>How many B-splines are not zero at any one point.</summary>
    public const int Order = 4;

    internal int Bins => (int)Math.Round((To - From) / Step);

    internal int Splines => Segments + Order - 1;

    public double Edge(int bin) => From + bin * Step;

    public double Midpoint(int bin) => From + (bin + 0.5) * Step;

    public double[] Knots() => Times.Divide(From, To, Segments);

    /// <summary>The bin [a, b) that holds a value.</summary>
    public int BinFrom(double value) => (int)Math.Floor(Position(value));

    /// <summary>
    /// Writes the four B-splines that are not zero at <paramref name="x"/>, and returns the index of the first.
    /// </summary>
    public int Evaluate(double x, Span<double> values)
    {
        var position = (x - From) / (To - From) * Segments;
        var first = Math.Clamp((int)position, 0, Segments - 1);
        var u = position - first;
        var v = 1 - u;
        values[0] = v * v * v / 6;
        values[1] = (4 + u * u * (3 * u - 6)) / 6;
        values[2] = (4 + v * v * (3 * v - 6)) / 6;
        values[3] = u * u * u / 6;
        return first;
    }

    private double Position(double value)
    {
        var position = Math.Clamp((value - From) / Step, -1, Bins + 1);
        var edge = Math.Round(position);
        return Times.Tied(value, From + edge * Step) ? edge : position;
    }
}
