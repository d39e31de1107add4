namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// Three numbers that give a patient's slope, the derivative in that patient's weight, at any time t: A - B CIF(t) for
/// the
/// CIF, and its integral A t - B RMTL(t) + C for the RMTL. They stop changing when the patient leaves, and all who are
/// still followed share them, which is why no table of patients by times is needed.
/// </summary>
public readonly record struct Slope(double A, double B, double C)
{
    public static Slope operator +(Slope x, Slope y) => new(x.A + y.A, x.B + y.B, x.C + y.C);

    public static Slope operator -(Slope x, Slope y) => new(x.A - y.A, x.B - y.B, x.C - y.C);

    public static Slope operator *(double factor, Slope x) => new(factor * x.A, factor * x.B, factor * x.C);

    public double Dot(Slope other) => A * other.A + B * other.B + C * other.C;
}
