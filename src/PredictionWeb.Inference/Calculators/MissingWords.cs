namespace PredictionWeb.Inference.Calculators;

/// <summary>The words that the clinic page needs and a calculator lacks. They never lower a verdict's level.</summary>
internal static class MissingWords
{
    /// <summary>Names that do not tell a patient what happened.</summary>
    private static readonly string[] PlaceholderNames = ["event", "events", "status", "outcome", "other", "cause"];

    public static IEnumerable<Finding> Of(Calculator calculator) =>
        [.. NeededToPublish(calculator), .. UnexplainedCodes(calculator)];

    public static IEnumerable<Finding> NeededToPublish(Calculator calculator)
    {
        if (string.IsNullOrWhiteSpace(calculator.Title) || calculator.Title == calculator.Name)
        {
            yield return Remark("The calculator has no title. Give it a 'title'.", RemedyKind.GiveTitle);
        }

        if (string.IsNullOrWhiteSpace(calculator.About.Population))
        {
            yield return Remark(
                "No target population is given. Say who the calculator is for in 'about.population'.",
                RemedyKind.GivePopulation
            );
        }

        var causes = calculator.Models.SelectMany(model => model.Outcome.Causes);
        var unnamed = causes.Where(IsUnnamed).Select(cause => Prose.Quote(cause.Name)).Distinct().ToList();
        if (unnamed.Count > 0)
        {
            yield return Remark(
                $"The page has no words for {Prose.List(unnamed)}. "
                    + "Give each cause a 'label' that a patient understands, such as 'death from cancer'.",
                RemedyKind.NameEvents
            );
        }
    }

    /// <summary>A clinician who sees "Sex: 1 or 2" can only guess, and a wrong guess gives a wrong result.</summary>
    private static IEnumerable<Finding> UnexplainedCodes(Calculator calculator)
    {
        static bool IsCoded(Covariate covariate) => covariate.Levels?.Order().ToArray() is ["0", "1"] or ["1", "2"];

        var unexplained = calculator
            .Covariates.Where(covariate => IsCoded(covariate) && string.IsNullOrWhiteSpace(covariate.Help))
            .Select(covariate => Prose.Quote(covariate.Name))
            .ToList();
        if (unexplained.Count > 0)
        {
            yield return Remark(
                $"The form shows only codes for {Prose.List(unexplained)}, so a clinician may choose the wrong one. "
                    + "Say what each code means in the covariate's help, or give the levels names and fit again.",
                RemedyKind.ExplainCodes
            );
        }
    }

    private static bool IsUnnamed(Cause cause)
    {
        var isPlaceholder = PlaceholderNames.Any(name => Prose.SameName(name, cause.Label));
        var isCode = cause.Label == cause.Name && !cause.Label.All(letter => char.IsLetter(letter) || letter == ' ');
        return string.IsNullOrWhiteSpace(cause.Label) || isPlaceholder || isCode;
    }

    private static Finding Remark(string message, RemedyKind remedy) =>
        new(Finding.MissingWording, message)
        {
            Level = VerdictLevel.Passed,
            Evidence = EvidenceKind.Wording,
            Remedy = new(remedy),
        };
}
