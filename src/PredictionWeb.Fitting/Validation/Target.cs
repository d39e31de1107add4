using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>One of a model's curves as a prediction that outcomes can judge. Without a cause, it concerns any event.</summary>
public sealed record Target(string Curve, Quantity Quantity, string? Cause = null)
{
    /// <summary>Hazards are never observed, and a hazard ratio is judged only where there is no absolute survival to judge.</summary>
    public static Target[] Of(Model model) =>
        [
            .. model
                .CurveNames()
                .Select(name =>
                    name.Split('.', 2) switch
                    {
                        [CurveName.Survival or CurveName.DynamicSurvival] => new Target(name, Quantity.Risk),
                        [CurveName.Rmst] => new(name, Quantity.TimeLost),
                        [CurveName.HazardRatio] when model is LandmarkModel { Baseline: null } => new(
                            name,
                            Quantity.Rank
                        ),
                        [_, var cause] when name == CurveName.Cif(cause) => new(name, Quantity.Risk, cause),
                        [_, var cause] when name == CurveName.Rmtl(cause) => new(name, Quantity.TimeLost, cause),
                        _ => null,
                    }
                )
                .OfType<Target>(),
        ];

    /// <summary>The curve's value turned so that more is worse.</summary>
    public double Harm(double value, double time) =>
        Cause is not null
            ? value
            : Quantity switch
            {
                Quantity.Risk => 1 - value,
                Quantity.TimeLost => time - value,
                _ => value,
            };
}
