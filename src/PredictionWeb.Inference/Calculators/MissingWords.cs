namespace PredictionWeb.Inference.Calculators;

/// <summary>The words that the clinic page needs and a calculator lacks. They never lower a verdict's level.</summary>
internal static class MissingWords
{
    /// <summary>Names that do not tell a patient what happened.</summary>
    private static readonly string[] PlaceholderNames = ["event", "events", "status", "outcome", "other", "cause"];

    public static IEnumerable<Finding> Of(Calculator calculator)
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
