namespace PredictionWeb.Inference.Calculators;

/// <summary>The patients who were at risk in one landmark's window, and their events of any cause in it.</summary>
public sealed record LandmarkCount(double Landmark, int Patients, int Events);
