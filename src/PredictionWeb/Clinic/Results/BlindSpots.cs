using System.Text.RegularExpressions;

namespace PredictionWeb.Clinic.Results;

/// <summary>
/// What a model cannot know of the time since the origin, and what the page says or leaves out for that.
/// </summary>
internal sealed partial class BlindSpots(Outlook outlook)
{
    private SinceThen SinceThen => outlook.SinceThen;

    private About About => outlook.Calculator.About;

    /// <summary>Whether the model's results would mislead, given what the user has said about the present.</summary>
    public bool StandsAside(Model model) => OnsetsMissedBy(model).Any() || MistakesPresentValues(model);

    /// <summary>Why the cards of these models are not shown; null if there are none.</summary>
    public string? WhyAside(IReadOnlyList<Model> models)
    {
        if (models.Count == 0)
        {
            return null;
        }

        var onsets = models.SelectMany(OnsetsMissedBy).Distinct().ToList();
        return onsets.Count > 0
            ? $"The other cards are not shown, because their models cannot know of the {Wording.Titles(onsets)}."
            : $"The other cards are not shown. Their models predict from {About.Origin}, and need the values of that "
                + "day in place of the present ones.";
    }

    /// <summary>One line on what a model that is shown does not know; null if there is nothing to say.</summary>
    public string? Of(Model model)
    {
        var unread = SinceThen.Onsets.Except(SinceThen.ReadBy(model)).ToList();
        if (model.PredictionWindow is null)
        {
            var norOnsets = unread.Count > 0 ? $", or of any {Wording.Titles(unread, "or")}" : "";
            return outlook.Survived > 0
                ? $"This card counts from {About.Origin}. It does not know of the years survived{norOnsets}."
                : null;
        }

        if (unread.Count > 0)
        {
            var canBeGiven = unread.Exists(onset => !outlook.Active.Patient.Knows(onset.Name));
            var remedy = canBeGiven ? " To allow for it, answer under “Since then”." : "";
            return Averages(Wording.Titles(unread, "or")) + remedy;
        }

        var knowsOnlySurvival = !SinceThen.ReadBy(model).Any();
        var relapseEndsFollowUp = Relapse().IsMatch(model.Outcome.EventFree);
        return knowsOnlySurvival && !relapseEndsFollowUp ? Averages("a relapse") : null;
    }

    [GeneratedRegex("recur|relaps|progress|disease.free", RegexOptions.IgnoreCase)]
    private static partial Regex Relapse();

    private string Averages(string onset) => $"This figure averages over {About.Patients} with and without {onset}.";

    private IEnumerable<Covariate> OnsetsMissedBy(Model model) =>
        SinceThen
            .Onsets.Except(SinceThen.ReadBy(model))
            .Where(onset => outlook.Scenarios.Any(scenario => scenario.HasHad(onset)));

    /// <summary>A model that predicts from time 0 would take a present value for the value at time 0.</summary>
    private bool MistakesPresentValues(Model model)
    {
        var predictsFromOrigin = model.PredictionWindow is null;
        return predictsFromOrigin && outlook.Survived > 0 && SinceThen.ReadBy(model).Any(SinceThen.Covariates.Contains);
    }
}
