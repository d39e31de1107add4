namespace PredictionWeb.Clinic.Results;

/// <summary>The answer that comes first: survival at the horizon, or after the years already survived.</summary>
public sealed class Headline
{
    private readonly Outlook outlook;

    public Headline(Outlook outlook)
    {
        this.outlook = outlook;
        Main = ChooseMain();
        Further = Main.Curve == CurveId.Survival ? ChooseFurther() : [];
        Shares = Array.ConvertAll(outlook.Scenarios, scenario => Share.Of(Main, scenario));
    }

    public Quantity Main { get; }

    /// <summary>What other models say at the same horizon.</summary>
    public Quantity[] Further { get; }

    /// <summary>For each scenario; empty where the answer is not a probability.</summary>
    public Share[][] Shares { get; }

    public IEnumerable<Notice> Notices =>
        [
            .. outlook.Notices(model: null).Where(notice => notice.Code != Notice.WeakModel),
            .. SecondOpinion.On(Main),
            .. Further.Prepend(Main).SelectMany(quantity => outlook.NoticesAt(quantity.Model, quantity.Time)),
        ];

    /// <summary>What the answer does not know of the years survived; null if it does not rest on any.</summary>
    public string? BlindSpot => outlook.Survived > 0 ? new BlindSpots(outlook).Of(Main.Model) : null;

    /// <summary>Whether the headline already answers the question that this quantity answers.</summary>
    public bool States(Quantity quantity) => Further.Prepend(Main).Any(quantity.AnswersSameAs);

    private Quantity ChooseMain()
    {
        var choices = outlook.Choices;
        var isConditional = outlook.Survived > 0 || choices.Horizons.Length == 0;
        if (isConditional && outlook.DynamicModels.FirstOrDefault() is { } dynamicModel)
        {
            return new(outlook, dynamicModel, dynamicModel.Curves().First(), outlook.Survived);
        }

        return choices.SurvivalModel is { } survivalModel ? SurvivalOf(survivalModel) : TimeLost().First();
    }

    private Quantity[] ChooseFurther()
    {
        var otherOutcomes = outlook
            .Calculator.Models.Where(model => model.Gives(CurveKind.Survival))
            .Where(model => !model.Outcome.SameAs(Main.Model.Outcome))
            .DistinctBy(model => model.Outcome.EventFree)
            .Select(SurvivalOf);
        return [.. otherOutcomes.Concat(TimeLost()).Where(quantity => quantity.Model.Answers(quantity.Time))];
    }

    private Quantity SurvivalOf(Model model) => new(outlook, model, CurveId.Survival, outlook.Horizon);

    private IEnumerable<Quantity> TimeLost()
    {
        if (outlook.Choices.TimeLostModel is not { } model)
        {
            return [];
        }

        var curves = Quantity.CurvesByCause(model, CurveKind.Rmtl);
        return curves.Select(curve => new Quantity(outlook, model, curve, outlook.Horizon));
    }
}
