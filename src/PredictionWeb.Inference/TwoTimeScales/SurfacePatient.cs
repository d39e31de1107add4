namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// A patient as the surfaces see them: the index of a stratum, a place on the age axis, and a design.
/// </summary>
internal sealed record SurfacePatient(int Stratum, double Age, double[] Design);
