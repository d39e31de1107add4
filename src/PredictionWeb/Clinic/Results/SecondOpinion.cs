using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>
/// Compares a card's number with what the page's survival model says of the same thing. A confidence interval allows
/// for chance, but not for a model whose shape is wrong for this patient. A large difference between two models is
/// the only sign of that which the page has.
/// </summary>
internal static class SecondOpinion
{
    private const double NotableShare = 0.05;
    private const double NotableYears = 0.25;

    /// <summary>One notice for all scenarios in which the two models disagree.</summary>
    public static IEnumerable<Notice> On(Quantity quantity)
    {
        var scenarios = quantity.Outlook.Scenarios;
        var otherValues = scenarios.Select(scenario => Disagreement(quantity, scenario)).OfType<string>().ToList();
        if (otherValues.Count == 0)
        {
            return [];
        }

        var message =
            $"The model of survival over time estimates this as {Prose.List(otherValues)}. "
            + "Because the two models differ so much, the answer is less certain than its interval suggests.";
        return [new(Notice.Inconsistent, message, quantity.Model.Name)];
    }

    /// <summary>The survival model's value in words, if it is outside the interval and far enough to matter.</summary>
    private static string? Disagreement(Quantity quantity, Scenario scenario)
    {
        if (quantity.At(scenario) is not { } shown || FromSurvivalModel(quantity, scenario) is not { } other)
        {
            return null;
        }

        var measure = quantity.Look.Measure;
        var isNotable = Math.Abs(other - shown.Estimate) >= (measure == Measure.Years ? NotableYears : NotableShare);
        var isInsideInterval = other >= shown.Lower && other <= shown.Upper;
        if (!isNotable || isInsideInterval)
        {
            return null;
        }

        var otherValue = Wording.Value(other, measure);
        return quantity.Outlook.Compares
            ? $"{otherValue} for {scenario.Letter}"
            : $"{otherValue}, not {Wording.Value(shown.Estimate, measure)}";
    }

    private static double? FromSurvivalModel(Quantity quantity, Scenario scenario)
    {
        var model = quantity.Outlook.Choices.SurvivalModel;
        if (model is null || model == quantity.Model || !model.Outcome.SameAs(quantity.Model.Outcome))
        {
            return null;
        }

        double? Estimate(CurveId curve, double time) => quantity.Outlook.At(scenario, model, curve, time)?.Estimate;

        if (quantity.Curve.Kind != CurveKind.DynamicSurvival)
        {
            return Estimate(quantity.Curve, quantity.Time);
        }

        // Conditional survival is S(s + window) / S(s).
        var period = quantity.Model.PeriodAt(quantity.Time);
        var survivalAtStart = Estimate(CurveId.Survival, period.From);
        return survivalAtStart > 0 ? Estimate(CurveId.Survival, period.To) / survivalAtStart : null;
    }
}
