using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>
/// What only a card knows, in words: how time lost grows, how the outlook moves with the years survived, how age shifts
/// the risk, and survival at another time than the headline's.
/// </summary>
internal sealed class CardSentences(Card card)
{
    private const double AgeStep = 10;

    /// <summary>A smaller change of a probability is called little.</summary>
    private const double NotableChange = 0.03;

    private Quantity Lead => card.Lead;

    private Outlook Outlook => card.Outlook;

    public List<Sentence> All()
    {
        if (card.Kind == CardKind.Surfaces)
        {
            return [.. AgeShifts()];
        }

        if (!card.StatesLead)
        {
            return [];
        }

        var sentence = Lead.Say();
        return [sentence with { Before = Introduction() + sentence.Before }];
    }

    private string Introduction() =>
        card.Kind switch
        {
            CardKind.TimeLost => Growth(),
            CardKind.Dynamic => Trend(),
            _ => "",
        };

    private string Growth()
    {
        var atHorizon = Lead with { Time = Outlook.Horizon };
        var difference = Lead.At(Outlook.Active)?.Estimate - atHorizon.At(Outlook.Active)?.Estimate;
        var growth = Math.Sign(Lead.Time - Outlook.Horizon) * (difference ?? 0);
        return Wording.Months(growth) > 0 ? "The time lost grows with the years. " : "";
    }

    /// <summary>A reader compares the card with its chart and with the headline, so both must show the trend.</summary>
    private string Trend()
    {
        var now = Lead with { Time = Outlook.Survived };
        if (Lead.Look.Measure != Measure.Probability || Lead.At(Outlook.Active) is not { } then)
        {
            return "";
        }

        var headline = Outlook.Headline.Main;
        Quantity[] starts = headline.AnswersSameAs(now) ? [now, headline] : [now];
        var direction = Math.Sign(Lead.Time - now.Time);
        var trends = starts
            .Select(start => start.At(Outlook.Active))
            .OfType<Point>()
            .Select(start => Trend(direction * (then.Estimate - start.Estimate)))
            .Distinct()
            .ToList();
        var readsMeasurements = Outlook.SinceThen.ReadsMeasurements(card.Model);
        var subject = readsMeasurements ? "If the measurements stay the same, the outlook" : "The outlook";
        return trends.Count == 1 ? $"{subject} {trends[0]} with the years survived. " : "";
    }

    private static string Trend(double change) =>
        change switch
        {
            >= NotableChange => "improves",
            <= -NotableChange => "becomes worse",
            _ => "changes little",
        };

    /// <summary>Each cause's risk for a patient ten years older, or younger if the cohort has nobody so old.</summary>
    private IEnumerable<Sentence> AgeShifts()
    {
        var covariate = Outlook.Calculator.Covariate(card.Model.AgeCovariate!);
        var patient = Outlook.Active.Patient;
        var age = patient.ValueOf(covariate.Name);
        var isOlderObserved = covariate.Observed?.Contains(age + AgeStep) ?? true;
        var otherAge = isOlderObserved ? age + AgeStep : age - AgeStep;
        if (covariate.Observed?.Contains(otherAge) == false)
        {
            yield break;
        }

        var other = patient.With(covariate.Name, otherAge);
        var who = $"For a patient {Prose.Years(AgeStep)} {(isOlderObserved ? "older" : "younger")}";
        var scenario = Outlook.Compares ? $" than in scenario {Outlook.Active.Letter}" : "";
        foreach (var (index, curve) in card.Curves.Index())
        {
            var shift = Point.Of(Predictor.Difference(card.Model, curve, patient, other, [Lead.Time]), Lead.Time);
            if (shift is null)
            {
                yield break;
            }

            var risk = $"risk of {card.Model.Outcome.LabelOf(curve.Cause!)}";
            var start = index == 0 ? $"{who}{scenario}, the {risk} within {Prose.Years(Lead.Time)}" : $"The {risk}";
            yield return new($"{start} is ", Shift(shift.Estimate), ".");
        }
    }

    private static string Shift(double change)
    {
        var people = Wording.People(Math.Abs(change));
        return people == 0 ? "about the same" : $"about {people} in 100 {(change > 0 ? "higher" : "lower")}";
    }
}
