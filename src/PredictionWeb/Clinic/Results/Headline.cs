using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>One outcome's part of 100 people.</summary>
public sealed record Share(string Label, string Colour, int People, Point Point);

/// <summary>The answer that comes first: survival at the horizon if any model gives it, or after the years already survived.</summary>
public sealed class Headline
{
    public Headline(Outlook outlook)
    {
        var choices = outlook.Choices;
        Main =
            choices.DynamicModel is { } dynamic && (outlook.Survived > 0 || choices.Horizons.Length == 0)
                ? new(outlook, dynamic, dynamic.CurveNames().First(), outlook.Survived)
            : choices.SurvivalModel is { } survival ? new(outlook, survival, CurveName.Survival, outlook.Horizon)
            : new(
                outlook,
                choices.TimeLostModel!,
                TimeChoices.TimeLostCurves(choices.TimeLostModel!).First(),
                outlook.Horizon
            );
        var others = outlook
            .Calculator.Models.Where(model =>
                model.CurveNames().Contains(CurveName.Survival) && !model.Outcome.SameAs(Main.Model.Outcome)
            )
            .DistinctBy(model => model.Outcome.EventFree)
            .Select(model => new Quantity(outlook, model, CurveName.Survival, outlook.Horizon));
        var lost = choices.TimeLostModel is { } model
            ? TimeChoices.TimeLostCurves(model).Select(curve => new Quantity(outlook, model, curve, outlook.Horizon))
            : [];
        Further =
            Main.Curve == CurveName.Survival
                ? [.. others.Concat(lost).Where(quantity => quantity.Model.Answers(quantity.Time))]
                : [];
        Shares = Array.ConvertAll(outlook.Scenarios, SharesOf);
    }

    public Quantity Main { get; }

    /// <summary>What other models say at the same horizon.</summary>
    public Quantity[] Further { get; }

    /// <summary>For each scenario; empty where the answer is not a probability.</summary>
    public Share[][] Shares { get; }

    public IEnumerable<Notice> Notices =>
        Main
            .Outlook.Notices(null)
            .Concat(SecondOpinion.On(Main))
            .Concat(
                Further.Prepend(Main).SelectMany(quantity => Main.Outlook.NoticesAt(quantity.Model, quantity.Time))
            );

    /// <summary>Whole people who sum to <paramref name="total"/>, by largest remainders.</summary>
    public static int[] Apportion(double[] probabilities, int total)
    {
        var people = Array.ConvertAll(probabilities, probability => (int)(100 * probability));
        while (people.Sum() < total)
        {
            people[Enumerable.Range(0, people.Length).MaxBy(k => 100 * probabilities[k] - people[k])]++;
        }

        return people;
    }

    private Share[] SharesOf(Scenario scenario)
    {
        if (Main.Look.Measure != Measure.Probability || Main.At(scenario) is not { } free)
        {
            return [];
        }

        var (causes, people) = (Main.Model.Outcome.Causes, Wording.People(free.Estimate));
        var first = new Share(Prose.Capitalised(Main.Model.Outcome.EventFree), Palette.EventFree, people, free);
        if (!TimeChoices.SplitsByCause(Main.Model))
        {
            var any = Prose.Capitalised(Prose.List(causes.Select(cause => cause.Label), "or"));
            return
            [
                first,
                new(
                    any,
                    causes.Length == 1 ? Palette.Cause(0) : Palette.Muted,
                    100 - people,
                    new(1 - free.Estimate, 1 - free.Upper, 1 - free.Lower)
                ),
            ];
        }

        var points = Array.ConvertAll(causes, cause => (Main with { Curve = CurveName.Cif(cause.Name) }).At(scenario)!);
        var counts = Apportion(Array.ConvertAll(points, point => point.Estimate), 100 - people);
        return
        [
            first,
            .. causes.Select(
                (cause, k) => new Share(Prose.Capitalised(cause.Label), Palette.Cause(k), counts[k], points[k])
            ),
        ];
    }
}
