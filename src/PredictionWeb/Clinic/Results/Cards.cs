namespace PredictionWeb.Clinic.Results;

/// <summary>Chooses the page's cards. Each question gets one card, however many models could answer it.</summary>
internal sealed class Cards(Outlook outlook)
{
    /// <summary>A card looks about this many times as far ahead as the headline, or as many times less far.</summary>
    private const double FurtherAhead = 2;

    private HeadlineChoice Choices => outlook.Choices;

    /// <summary>In the order of the page. After some years survived, the card that knows of them comes first.</summary>
    public List<Card> All()
    {
        List<Card> cards = [.. TimeLost(), .. Dynamic(), .. Surfaces(), .. Survival()];
        return outlook.Survived > 0 ? [.. cards.OrderByDescending(card => card.Kind == CardKind.Dynamic)] : cards;
    }

    private static List<Model> FirstOfEachOutcome(IEnumerable<Model> models)
    {
        var first = new List<Model>();
        foreach (var model in models)
        {
            if (!first.Exists(earlier => earlier.Outcome.SameAs(model.Outcome)))
            {
                first.Add(model);
            }
        }

        return first;
    }

    private IEnumerable<Card> TimeLost()
    {
        bool Qualifies(Model model) =>
            model == Choices.TimeLostModel || model.Curves().All(curve => curve.Kind == CurveKind.Rmtl);

        var cards = outlook.Calculator.Models.Where(Qualifies).Select(TimeLost);
        return cards.DistinctBy(card => card.Question);
    }

    private Card TimeLost(Model model)
    {
        var curves = Quantity.CurvesByCause(model, CurveKind.Rmtl);
        var cause = curves.Length == 1 ? model.Outcome.LabelOf(curves[0].Cause!) : "each cause";
        return BeyondHeadline(CardKind.TimeLost, $"How much time is lost to {cause}?", model, curves);
    }

    private IEnumerable<Card> Dynamic()
    {
        foreach (var (index, model) in FirstOfEachOutcome(outlook.DynamicModels).Index())
        {
            var subject = index == 0 ? "the outlook" : $"the chance of staying {model.Outcome.EventFree}";
            CurveId[] curves = [model.Curves().First(), .. Quantity.SeveralRisks(model)];
            var lead = new Quantity(outlook, model, curves[0], OtherYearsSurvived(model));
            yield return new(CardKind.Dynamic, $"How does {subject} change with each year survived?", lead, curves);
        }
    }

    private IEnumerable<Card> Surfaces() =>
        from model in FirstOfEachOutcome(outlook.Calculator.Models.Where(model => model.AgeCovariate is not null))
        let curves = Quantity.CurvesByCause(model, CurveKind.Cif)
        let lead = new Quantity(outlook, model, curves[0], NearestHorizon(model))
        select new Card(CardKind.Surfaces, "How does risk depend on age and time?", lead, curves);

    private IEnumerable<Card> Survival()
    {
        var models = outlook
            .Calculator.Models.Where(model => model.AgeCovariate is null && model.Gives(CurveKind.Survival))
            .OrderByDescending(model => model == Choices.SurvivalModel);
        foreach (var model in FirstOfEachOutcome(models))
        {
            CurveId[] curves = [CurveId.Survival, .. Quantity.SeveralRisks(model)];
            var question = $"How many are {model.Outcome.EventFree} over time?";
            yield return BeyondHeadline(CardKind.Survival, question, model, curves);
        }
    }

    /// <summary>A card that speaks of a later time than the horizon, or of an earlier one if there is none.</summary>
    private Card BeyondHeadline(CardKind kind, string question, Model model, CurveId[] curves)
    {
        var horizon = outlook.Horizon;
        var others = Array.FindAll(HeadlineChoice.RoundTimes(model), time => time > 0 && !Times.Tied(time, horizon));
        var later = Array.FindAll(others, time => time > horizon);
        var candidates = later.Length > 0 ? later : others;
        var aim = later.Length > 0 ? horizon * FurtherAhead : horizon / FurtherAhead;
        var time = candidates.Length > 0 ? HeadlineChoice.Nearest(candidates, aim) : NearestHorizon(model);
        return new(kind, question, new Quantity(outlook, model, curves[0], time), curves);
    }

    private double NearestHorizon(Model model) =>
        model.Answers(outlook.Horizon)
            ? outlook.Horizon
            : HeadlineChoice.Nearest(HeadlineChoice.RoundTimes(model), outlook.Horizon);

    /// <summary>
    /// The last year that the model answers; the first after 0 for a patient who has reached the last.
    /// </summary>
    private double OtherYearsSurvived(Model model)
    {
        var years = HeadlineChoice.RoundTimes(model);
        return years[^1] > outlook.Survived ? years[^1] : years.FirstOrDefault(year => year > 0, years[0]);
    }
}
