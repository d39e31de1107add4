using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Validation;

/// <summary>A fitted model, the study that it came from, and how to fit it again to a part of that study.</summary>
public sealed record Refittable(
    Model Model,
    Study Study,
    Func<Study, Cohort> CohortOf,
    Func<Study, FitContext, Model> Refit
);
