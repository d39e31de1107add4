using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>Proposes names for events, and for having none, from the file's status values.</summary>
internal static class EventNames
{
    private const string Death = "death";
    private const string Event = "event";
    private const string Alive = "alive";
    private const int LongestAbbreviation = 3;
    private const int MaxLabelLength = 80;

    /// <summary>A cause for these statuses, still without a rule.</summary>
    public static CauseRecipe NewCause(IReadOnlyList<Cells> statuses, OutcomeRecipe outcome)
    {
        // Of two status columns, the last is the more specific: the cause of death follows the vital status.
        var label = statuses.Count == 1 ? LabelOf(statuses[0].Values.Last()) : null;
        var name = RecipeEdits.UnusedName(Slug.Of(label ?? "", Event), outcome.Causes.Select(cause => cause.Name));
        return new(name, new(), label);
    }

    /// <summary>
    /// The outcome's only cause and its word for having no event, when a value in any of the columns means the event.
    /// Words that an admin has written are kept.
    /// </summary>
    public static (CauseRecipe Cause, string? EventFree) ForPresence(string[] columns, OutcomeRecipe outcome)
    {
        var present = outcome.Causes.FirstOrDefault();
        var wasProposed = present is null or { Name: Death or Event, Label: null or Death };
        if (!wasProposed)
        {
            return (present!, outcome.EventFree);
        }

        var isDeath = columns.All(column => ColumnName.Has(column, "death dead died dod"));
        return isDeath ? (new(Death, new(), Death), Alive) : (new(Event, new()), null);
    }

    /// <summary>Proposes "alive" when an edit makes that true, and removes it when an edit makes it false.</summary>
    public static string? EventFreeAfterEdit(OutcomeRecipe before, OutcomeRecipe after)
    {
        if (IsOverallSurvival(after))
        {
            return after.EventFree ?? Alive;
        }

        var wasProposed = IsOverallSurvival(before) && after.EventFree == Alive;
        return wasProposed ? null : after.EventFree;
    }

    /// <summary>An event's new name matters only where the file's codes do not say what they mean.</summary>
    public static string? EventFreeAfterRenaming(OutcomeRecipe before, OutcomeRecipe after) =>
        IsAnyDeathInCodes(before) || IsAnyDeathInCodes(after) ? EventFreeAfterEdit(before, after) : after.EventFree;

    /// <summary>A label that fits in "time lost to death from cancer"; null if the value is only a code.</summary>
    private static string? LabelOf(string value)
    {
        var isCode = value.Count(char.IsLetter) <= LongestAbbreviation || MissingValues.IsMissing(value);
        if (isCode)
        {
            return null;
        }

        var words = Names.Line(value, MaxLabelLength).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Select(LowerUnlessAbbreviation).ToList() switch
        {
            ["died" or "dead" or "deceased", "of", .. var rest] => string.Join(" ", [Death, "from", .. rest]),
            ["died" or "dead" or "deceased", .. var rest] => string.Join(" ", [Death, .. rest]),
            var all => string.Join(" ", all),
        };
    }

    private static string LowerUnlessAbbreviation(string word)
    {
        var isAbbreviation = word.Length <= LongestAbbreviation && !word.Any(char.IsLower);
        return isAbbreviation ? word : word.ToLowerInvariant();
    }

    /// <summary>Whether having no event means being alive: every event is a death, and no death is censored.</summary>
    private static bool IsOverallSurvival(OutcomeRecipe outcome)
    {
        static bool IsDeath(CauseRecipe cause) =>
            (cause.Label ?? cause.Name).StartsWith(Death, StringComparison.Ordinal);
        static bool MeansAlive(string value) => ColumnName.Has(value, "alive living");
        static bool SaysAlive(Condition condition) => condition.Values?.All(MeansAlive) == true;

        var eventsAreDeaths = outcome.Causes.Length > 0 && outcome.Causes.All(IsDeath);
        var censoredAreAlive = outcome.Censored?.Alternatives.All(conditions => conditions.Values.Any(SaysAlive));
        return (eventsAreDeaths && censoredAreAlive == true) || IsAnyDeathInCodes(outcome);
    }

    /// <summary>Codes say nothing themselves, so the admin's name for the only event decides.</summary>
    private static bool IsAnyDeathInCodes(OutcomeRecipe outcome)
    {
        static bool HasOnlyCodes(Condition condition) => condition.Values?.All(IsDigits) == true;
        static bool IsDigits(string value) => value.All(char.IsAsciiDigit);

        var isAnyDeath = outcome.Causes is [{ Label: Death or "death from any cause" }];
        var censoredAreCodes = outcome.Censored?.Alternatives.All(conditions => conditions.Values.All(HasOnlyCodes));
        return isAnyDeath && censoredAreCodes == true;
    }
}
