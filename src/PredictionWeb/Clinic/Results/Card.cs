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

/// <summary>
/// One question, and the curves with which one model answers it. <c>Lead</c> is the quantity that its words are about.
/// </summary>
public sealed record Card(CardKind Kind, string Question, Quantity Lead, CurveId[] Curves)
{
    public Model Model => Lead.Model;

    public Outlook Outlook => Lead.Outlook;

    /// <summary>The kind as it appears in the page's markup and in file names.</summary>
    public string KindName => Kind == CardKind.TimeLost ? "time-lost" : Kind.ToString().ToLowerInvariant();

    /// <summary>
    /// Whether it gives the value of its lead. It does not if the headline answers the same question.
    /// </summary>
    public bool StatesLead => Kind != CardKind.Surfaces && !Outlook.Headline.States(Lead);

    /// <summary>Each of the curves in each scenario that the model can answer.</summary>
    public IEnumerable<CardColumn> Columns(IEnumerable<CurveId> curves) =>
        from id in curves
        from scenario in Outlook.Scenarios
        let curve = scenario.Prediction.Models[Model.Name].CurveOf(id)
        where curve.Times.Length > 0
        select new CardColumn(scenario, Lead with { Curve = id }, curve);

    /// <summary>A curve's surface over age and time, for the scenario in the form.</summary>
    public Surface? SurfaceOf(CurveId curve) =>
        Kind == CardKind.Surfaces
            ? Outlook.Active.Prediction.Models[Model.Name].Surfaces?.GetValueOrDefault(curve.Name)
            : null;
}
