namespace PredictionWeb.Admin.Review;

/// <summary>Whether a calculator's curves can give away when single patients had their event.</summary>
internal static class EventTimePrivacy
{
    public const int SmallCohort = 500;

    /// <summary>Null if there is no such risk. A calculator without a recipe holds only what a paper printed.</summary>
    public static string? Warning(Calculator calculator)
    {
        var isSmall = calculator.Recipe is not null && calculator.Cohort?.Used < SmallCohort;
        var models = Array.FindAll(calculator.Models, model => model.StepsAtEventTimes);
        if (!isSmall || models.Length == 0)
        {
            return null;
        }

        var names = Prose.List(models.Select(model => Prose.Quote(model.Name)));
        return $"The curves of {names} have a step at the time of each event. With only "
            + $"{Prose.Count(calculator.Cohort!.Used, "patient")}, anybody who can use the calculator could work out "
            + "when single patients had their event. A fit with automatic tuning has no such steps.";
    }
}
