using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>One of a model's curves as a prediction that can be compared with outcomes.</summary>
public sealed record Target(CurveId Id, Quantity Quantity)
{
    public static Target[] Of(Model model)
    {
        var targets = new List<Target>();
        foreach (var curve in model.Curves())
        {
            if (QuantityOf(curve, model) is { } quantity)
            {
                targets.Add(new(curve, quantity));
            }
        }

        return [.. targets];
    }

    /// <summary>The curve's value, converted so that more is worse.</summary>
    public double Harm(double value, double time) =>
        Id.Kind switch
        {
            CurveKind.Survival or CurveKind.DynamicSurvival => 1 - value,
            CurveKind.Rmst => time - value,
            _ => value,
        };

    /// <summary>
    /// Hazards are never observed, and a hazard ratio is judged only where there is no absolute survival to judge.
    /// </summary>
    private static Quantity? QuantityOf(CurveId curve, Model model)
    {
        var givesSurvival = model.Gives(CurveKind.Survival) || model.Gives(CurveKind.DynamicSurvival);
        return curve.Kind switch
        {
            CurveKind.Survival or CurveKind.DynamicSurvival or CurveKind.Cif or CurveKind.DynamicCif => Quantity.Risk,
            CurveKind.Rmst or CurveKind.Rmtl => Quantity.TimeLost,
            CurveKind.HazardRatio when !givesSurvival => Quantity.Rank,
            _ => null,
        };
    }
}
