namespace PredictionWeb.Clinic.Results;

/// <summary>
/// Says in the page's words where <see cref="ModelAgreement"/> finds that a model disagrees with the survival model.
/// It gives the size of the difference and no second figure, so that each question keeps one number.
/// </summary>
internal static class SecondOpinion
{
    /// <summary>
    /// A card is compared at the time that it speaks of, and at the time that the headline speaks of.
    /// </summary>
    public static IEnumerable<Notice> On(Card card)
    {
        var headlineTime = card.Kind == CardKind.Dynamic ? card.Outlook.Survived : card.Outlook.Horizon;
        var isHeadlineModel = card.Model == card.Outlook.Headline.Main.Model;
        double[] times = isHeadlineModel ? [card.Lead.Time] : [card.Lead.Time, headlineTime];
        return On(card.Lead, card.Curves, times);
    }

    public static IEnumerable<Notice> On(Quantity quantity) => On(quantity, [quantity.Curve], [quantity.Time]);

    /// <summary>One notice serves all scenarios. It describes the first in which the models disagree.</summary>
    private static IEnumerable<Notice> On(Quantity lead, CurveId[] curves, double[] times)
    {
        var outlook = lead.Outlook;
        bool Concerns(Disagreement found) => found.Model == lead.Model && curves.Contains(found.Curve);
        Disagreement? FirstIn(Scenario scenario) =>
            times.SelectMany(time => outlook.Disagreements(scenario, time)).FirstOrDefault(Concerns);

        var scenarios = Array.FindAll(outlook.Scenarios, scenario => FirstIn(scenario) is not null);
        if (scenarios.Length == 0)
        {
            return [];
        }

        var inScenario = outlook.Compares ? $" in scenario {scenarios[0].Letter}" : "";
        var others = Prose.List(scenarios.Skip(1).Select(scenario => scenario.Letter));
        var inOthers = scenarios.Length > 1 ? $" They also differ in scenario {others}." : "";
        var message = $"{Describe(lead, FirstIn(scenarios[0])!)}{inScenario}.{inOthers} {ModelAgreement.Consequence}";
        return [new(Notice.ModelsDisagree, message, lead.Model.Name)];
    }

    private static string Describe(Quantity lead, Disagreement disagreement)
    {
        var quantity = lead with { Curve = disagreement.Curve, Time = disagreement.Time };
        var size = Wording.Size(Math.Abs(disagreement.Excess), quantity.Look.Measure);
        var direction = disagreement.Excess > 0 ? "lower" : "higher";
        return $"{quantity.Name}: the model of survival over time gives a figure that is {size} {direction}";
    }
}
