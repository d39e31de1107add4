namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// A model with the coding that it was fitted under. Each fold of a cross-validation has knots of its own.
/// </summary>
public sealed record CodedModel(Model Model, Covariate[] Coding);
