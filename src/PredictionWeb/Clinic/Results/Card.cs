namespace PredictionWeb.Clinic.Results;

public enum CardKind
{
    TimeLost,
    Dynamic,
    Surfaces,
    Survival,
}

/// <summary>One curve of a card, in one scenario.</summary>
public sealed record CardColumn(Scenario Scenario, Quantity Quantity, Curve Curve);

/// <summary>One question, and the curves with which one model answers it. <c>Lead</c> is stated in words.</summary>
public sealed record Card(CardKind Kind, string Question, Quantity Lead, CurveId[] Curves)
{
    public Model Model => Lead.Model;

    public Outlook Outlook => Lead.Outlook;

    /// <summary>The kind as it appears in the page's markup and in file names.</summary>
    public string KindName => Kind == CardKind.TimeLost ? "time-lost" : Kind.ToString().ToLowerInvariant();

    /// <summary>In the order of the page.</summary>
    public static IEnumerable<Card> All(Outlook outlook) =>
        [.. TimeLostCards(outlook), .. DynamicCards(outlook), .. SurfaceCards(outlook), .. SurvivalCards(outlook)];

    /// <summary>Each of the curves in each scenario that the model can answer.</summary>
    public IEnumerable<CardColumn> Columns(IEnumerable<CurveId> curves) =>
        from id in curves
        from scenario in Outlook.Scenarios
        let curve = scenario.Prediction.Models[Model.Name].Curves[id.Name]
        where curve.Times.Length > 0
        select new CardColumn(scenario, Lead with { Curve = id }, curve);

    /// <summary>A curve's surface over age and time, for the scenario in the form.</summary>
    public Surface? SurfaceOf(CurveId curve) =>
        Kind == CardKind.Surfaces
            ? Outlook.Active.Prediction.Models[Model.Name].Surfaces?.GetValueOrDefault(curve.Name)
            : null;

    private static IEnumerable<Card> TimeLostCards(Outlook outlook)
    {
        foreach (var model in outlook.Calculator.Models)
        {
            var givesOnlyTimeLost = model.Curves().All(curve => curve.Kind == CurveKind.Rmtl);
            if (givesOnlyTimeLost || model == outlook.Choices.TimeLostModel)
            {
                var curves = TimeChoices.CurvesByCause(model, CurveKind.Rmtl);
                var cause = curves.Length == 1 ? model.Outcome.LabelOf(curves[0].Cause!) : "each cause";
                yield return Create(CardKind.TimeLost, $"How much time is lost to {cause}?", outlook, model, curves);
            }
        }
    }

    private static IEnumerable<Card> DynamicCards(Outlook outlook)
    {
        const string question = "How does the outlook change with each year survived?";
        return outlook
            .Calculator.Models.Where(model => model.Gives(CurveKind.HazardRatio))
            .Select(model => Create(CardKind.Dynamic, question, outlook, model, [model.Curves().First()]));
    }

    private static IEnumerable<Card> SurfaceCards(Outlook outlook) =>
        from model in outlook.Calculator.Models
        where model.AgeCovariate is not null
        let curves = TimeChoices.CurvesByCause(model, CurveKind.Cif)
        select Create(CardKind.Surfaces, "How does risk depend on age and time?", outlook, model, curves);

    private static IEnumerable<Card> SurvivalCards(Outlook outlook) =>
        from model in outlook.Calculator.Models
        where model.AgeCovariate is null && model.Gives(CurveKind.Survival)
        let question = $"How many are {model.Outcome.EventFree} over time?"
        let risks = TimeChoices.CurvesByCause(model, CurveKind.Cif)
        select Create(CardKind.Survival, question, outlook, model, [CurveId.Survival, .. risks]);

    private static Card Create(CardKind kind, string question, Outlook outlook, Model model, CurveId[] curves)
    {
        var chosenTime = kind == CardKind.Dynamic ? outlook.Survived : outlook.Horizon;
        var time = model.Answers(chosenTime)
            ? chosenTime
            : TimeChoices.Nearest(TimeChoices.RoundTimes(model), chosenTime);
        return new(kind, question, new Quantity(outlook, model, curves[0], time), curves);
    }
}
