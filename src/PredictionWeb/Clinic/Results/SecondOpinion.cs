using PredictionWeb.Charts;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Clinic.Results;

/// <summary>
/// Sets a card's number against what the page's survival model says of the same thing. An interval allows for chance but not for
/// a model's shape being wrong for this patient; a wide gap between two models is the one sign of that which the page has.
/// </summary>
internal static class SecondOpinion
{
    private const double NotableShare = 0.05;
    private const double NotableYears = 0.25;

    /// <summary>One notice for all scenarios whose other value lies outside the interval, and far enough off to matter.</summary>
    public static IEnumerable<Notice> On(Quantity quantity)
    {
        var measure = quantity.Look.Measure;
        List<string> gaps =
        [
            .. from scenario in quantity.Outlook.Scenarios
            let own = quantity.At(scenario)
            let other = Of(quantity, scenario)
            where
                Math.Abs(other - own?.Estimate ?? 0) >= (measure == Measure.Years ? NotableYears : NotableShare)
                && !(other >= own.Lower && other <= own.Upper)
            select Wording.Value(other!.Value, measure)
                + (
                    quantity.Outlook.Compares
                        ? $" for {scenario.Letter}"
                        : $", not {Wording.Value(own.Estimate, measure)}"
                ),
        ];
        return gaps.Count == 0
            ? []
            :
            [
                new(
                    Notice.Inconsistent,
                    $"The model of survival over time puts this at {Prose.List(gaps)}. "
                        + "With such a gap between two models, the answer is less sure than its interval suggests.",
                    quantity.Model.Name
                ),
            ];
    }

    private static double? Of(Quantity quantity, Scenario scenario)
    {
        if (
            quantity.Outlook.Choices.SurvivalModel is not { } lead
            || lead == quantity.Model
            || !lead.Outcome.SameAs(quantity.Model.Outcome)
        )
        {
            return null;
        }

        double? At(string curve, double time) => quantity.Outlook.At(scenario, lead, curve, time)?.Estimate;
        return quantity is { Curve: CurveName.DynamicSurvival, Model: LandmarkModel landmark, Time: var survived }
            ? At(CurveName.Survival, survived) is > 0 and var alive
                ? At(CurveName.Survival, survived + landmark.Window) / alive
                : null
            : At(quantity.Curve, quantity.Time);
    }
}
