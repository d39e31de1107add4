using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>How a file gives a time.</summary>
public enum TimeForm
{
    Length,
    Dates,
    Numbers,
}

/// <summary>The labels of a time's fields. They differ between times, so that each label on a page is unique.</summary>
public sealed record TimeLabels(string Form, string Column, string Unit, string Start, string End)
{
    public static TimeLabels FollowUp { get; } =
        new("The file gives", "Follow-up column", "Unit of follow-up", "Start of follow-up", "End of follow-up");

    /// <summary>For the time from the start of follow-up to a moment, such as "entry".</summary>
    public static TimeLabels To(string moment) =>
        new(
            $"For {moment}, the file gives",
            $"Time to {moment}",
            $"Unit of the time to {moment}",
            $"Time to {moment} starts at",
            $"Time to {moment} ends at"
        );
}

internal static class TimeForms
{
    /// <summary>A time with the start and the unit of the follow-up, whose own column is still to be chosen.</summary>
    public static TimeRecipe Like(TimeRecipe followUp) =>
        new()
        {
            Columns = followUp.Columns is null ? null : [],
            Unit = followUp.Unit,
            From = followUp.From,
            DateOrder = followUp.DateOrder,
        };

    /// <summary>Keeps what still applies in the new form.</summary>
    public static TimeRecipe In(this TimeRecipe time, TimeForm form)
    {
        var unchosen = new TimeRecipe { Missing = time.Missing };
        return form switch
        {
            TimeForm.Length => unchosen with { Columns = [] },
            TimeForm.Numbers => unchosen with { Unit = TimeUnit.Years },
            _ => unchosen,
        };
    }
}
