using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>One outcome's part of 100 people. An event is drawn paler, so that colour is not the only cue.</summary>
public sealed record Share(string Label, string Colour, int People, Point Point, bool IsEvent)
{
    private const int Everybody = 100;

    public string FillOpacity => IsEvent ? "0.22" : "1";

    /// <summary>
    /// Those without an event, and then each cause where the model can tell them apart. Empty where the quantity is not
    /// a probability, or has no answer.
    /// </summary>
    public static Share[] Of(Quantity survival, Scenario scenario)
    {
        if (survival.Look.Measure != Measure.Probability || survival.At(scenario) is not { } point)
        {
            return [];
        }

        var label = Prose.Capitalised(survival.Model.Outcome.EventFree);
        var eventFree = new Share(label, Palette.EventFree, Wording.People(point.Estimate), point, IsEvent: false);
        var risks = Quantity.SeveralRisks(survival.Model);
        return risks.Length > 0
            ? [eventFree, .. EachCause(survival, scenario, risks, Everybody - eventFree.People)]
            : [eventFree, AnyCause(survival.Model.Outcome, eventFree)];
    }

    private static Share AnyCause(Outcome outcome, Share eventFree)
    {
        var colour = outcome.Causes.Length == 1 ? Palette.Cause(0) : Palette.Muted;
        var survival = eventFree.Point;
        var risk = new Point(1 - survival.Estimate, Lower: 1 - survival.Upper, Upper: 1 - survival.Lower);
        var label = Prose.Capitalised(Wording.AnyCause(outcome));
        return new(label, colour, Everybody - eventFree.People, risk, IsEvent: true);
    }

    private static IEnumerable<Share> EachCause(Quantity survival, Scenario scenario, CurveId[] curves, int people)
    {
        var risks = Array.ConvertAll(curves, curve => (survival with { Curve = curve }).At(scenario)!);
        var counts = Rounding.ToTotal(Array.ConvertAll(risks, risk => Everybody * risk.Estimate), people);
        foreach (var (k, cause) in survival.Model.Outcome.Causes.Index())
        {
            yield return new(Prose.Capitalised(cause.Label), Palette.Cause(k), counts[k], risks[k], IsEvent: true);
        }
    }
}
