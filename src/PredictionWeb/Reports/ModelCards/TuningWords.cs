namespace PredictionWeb.Reports.ModelCards;

/// <summary>What automatic tuning and imputation did for one model, in plain sentences.</summary>
internal static class TuningWords
{
    // A group of terms is described by the effective number of them that the data supported.
    private const double AlmostNoneBelow = 0.5;
    private const double LittleBelow = 2;

    /// <summary>Empty for a model that was not tuned, and whose inputs had no gaps.</summary>
    public static IEnumerable<string> Of(Calculator calculator, Model model, bool masked)
    {
        var inputs = model.Inputs().Distinct().Select(calculator.Covariate).ToList();
        var scales = model.Covariates.Select(calculator.Covariate).Select(number => Scale(number, masked));
        var support = (model.Tuning ?? []).Select(part => Support(model, part));
        string?[] sentences = [.. support, .. scales, Imputation(calculator, inputs)];
        return sentences.OfType<string>();
    }

    /// <summary>Completes "values ...": how a tuned number is held within its limits. Null if it is not.</summary>
    public static string? Limits(Covariate number, bool masked)
    {
        if (number.Shape?.Held is not { } held)
        {
            return null;
        }

        if (masked)
        {
            return $"beyond two limits, which lie {Wording.PublicLimits(number, held)}, count as the nearer limit";
        }

        var low = Prose.Number(Rounding.Readable(held.From));
        var high = Prose.Number(Rounding.Readable(held.To));
        var above = $"above {high} count as {high}";
        var canBeLower = held.From != 0 || number.Observed?.From < 0;
        return canBeLower ? $"below {low} count as {low}, and values {above}" : above;
    }

    private static string? Scale(Covariate number, bool masked)
    {
        var logScale = number.Shape?.LogShift is null ? null : "it is taken on a log scale, because it is skewed";
        var limits = Limits(number, masked) is { } held ? $"values {held}" : null;
        var choices = new[] { logScale, limits }.OfType<string>().ToList();
        return choices.Count == 0 ? null : $"{number.Title}: {string.Join("; ", choices)}.";
    }

    private static string? Support(Model model, TunedPart part)
    {
        var groups = part.Penalties.Where(penalty => penalty.Terms > 0).Select(Support).OfType<string>().ToList();
        if (groups.Count == 0)
        {
            return null;
        }

        var cause = model.Outcome.IndexOf(part.Name);
        var name = cause >= 0 ? model.Outcome.Causes[cause].Label : part.Name;
        var start = name.Length == 0 ? "The" : $"For {name}, the";
        return $"{start} data supported {Prose.List(groups)}.";
    }

    private static string? Support(GroupPenalty penalty)
    {
        var terms = $"{penalty.EffectiveTerms:0.0} of {Prose.Count(penalty.Terms, "term")}";
        var amount = penalty.EffectiveTerms switch
        {
            < AlmostNoneBelow => "almost no",
            < LittleBelow => "a little",
            _ => "clear",
        };
        return penalty.Group switch
        {
            PenaltyGroup.Linear => $"{terms} for levels and straight lines",
            PenaltyGroup.Curved => $"{amount} curvature ({terms})",
            PenaltyGroup.Varying => $"{amount} change of the effects with time ({terms})",
            _ => null,
        };
    }

    private static string? Imputation(Calculator calculator, List<Covariate> inputs)
    {
        if (calculator.Cohort is not { } cohort)
        {
            return null;
        }

        var gaps =
            from covariate in inputs
            join characteristic in cohort.Characteristics on covariate.Name equals characteristic.Covariate
            where characteristic.Imputed > 0
            select $"{Prose.Lower(covariate.Title)}, {CohortRows.ImputedCount(characteristic, cohort.Used)}";
        var list = string.Join("; ", gaps);
        return list.Length == 0
            ? null
            : $"Missing values were imputed from each patient's other values. The number of patients was: {list}.";
    }
}
