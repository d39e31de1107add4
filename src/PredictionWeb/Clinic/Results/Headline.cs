using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>One outcome's part of 100 people. An event is drawn paler, so that colour is not the only cue.</summary>
public sealed record Share(string Label, string Colour, int People, Point Point, bool IsEvent)
{
    public string FillOpacity => IsEvent ? "0.22" : "1";
}

/// <summary>The answer that comes first: survival at the horizon, or after the years already survived.</summary>
public sealed class Headline
{
    private const int Everybody = 100;

    private readonly Outlook outlook;

    public Headline(Outlook outlook)
    {
        this.outlook = outlook;
        Main = ChooseMain();
        Further = Main.Curve == CurveId.Survival ? ChooseFurther() : [];
        Shares = Array.ConvertAll(outlook.Scenarios, SharesOf);
    }

    public Quantity Main { get; }

    /// <summary>What other models say at the same horizon.</summary>
    public Quantity[] Further { get; }

    /// <summary>For each scenario; empty where the answer is not a probability.</summary>
    public Share[][] Shares { get; }

    public IEnumerable<Notice> Notices =>
        [
            .. outlook.Notices(model: null),
            .. SecondOpinion.On(Main),
            .. Further.Prepend(Main).SelectMany(quantity => outlook.NoticesAt(quantity.Model, quantity.Time)),
        ];

    /// <summary>Whole people who sum to <paramref name="total"/>, by largest remainders.</summary>
    public static int[] Apportion(double[] probabilities, int total)
    {
        var people = Array.ConvertAll(probabilities, probability => (int)(Everybody * probability));
        while (people.Sum() < total)
        {
            var furthestBelow = Enumerable.Range(0, people.Length).MaxBy(k => Everybody * probabilities[k] - people[k]);
            people[furthestBelow]++;
        }

        return people;
    }

    private Quantity ChooseMain()
    {
        var choices = outlook.Choices;
        var isConditional = outlook.Survived > 0 || choices.Horizons.Length == 0;
        if (isConditional && choices.DynamicModel is { } dynamicModel)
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

        var curves = TimeChoices.CurvesByCause(model, CurveKind.Rmtl);
        return curves.Select(curve => new Quantity(outlook, model, curve, outlook.Horizon));
    }

    private Share[] SharesOf(Scenario scenario)
    {
        if (Main.Look.Measure != Measure.Probability || Main.At(scenario) is not { } survival)
        {
            return [];
        }

        var label = Prose.Capitalised(Main.Model.Outcome.EventFree);
        var eventFree = new Share(
            label,
            Palette.EventFree,
            Wording.People(survival.Estimate),
            survival,
            IsEvent: false
        );
        return Main.Model.Gives(CurveKind.Cif)
            ? [eventFree, .. EachCause(scenario, Everybody - eventFree.People)]
            : [eventFree, AnyCause(eventFree)];
    }

    private Share AnyCause(Share eventFree)
    {
        var outcome = Main.Model.Outcome;
        var colour = outcome.Causes.Length == 1 ? Palette.Cause(0) : Palette.Muted;
        var survival = eventFree.Point;
        var risk = new Point(1 - survival.Estimate, Lower: 1 - survival.Upper, Upper: 1 - survival.Lower);
        var label = Prose.Capitalised(Wording.AnyCause(outcome));
        return new(label, colour, Everybody - eventFree.People, risk, IsEvent: true);
    }

    private IEnumerable<Share> EachCause(Scenario scenario, int peopleWithEvent)
    {
        var causes = Main.Model.Outcome.Causes;
        var risks = Array.ConvertAll(causes, cause =>
            outlook.At(scenario, Main.Model, CurveId.Cif(cause.Name), Main.Time)!
        );
        var people = Apportion(Array.ConvertAll(risks, risk => risk.Estimate), peopleWithEvent);
        foreach (var (k, cause) in causes.Index())
        {
            yield return new(Prose.Capitalised(cause.Label), Palette.Cause(k), people[k], risks[k], IsEvent: true);
        }
    }
}
