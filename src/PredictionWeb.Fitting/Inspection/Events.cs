using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// Says which rows are events, where words or a date of death define it. Bare codes are left to the user, since 1 means
/// dead in one file and censored in the next.
/// </summary>
internal static class Events
{
    private const int FewestOfOneCause = 10;
    private const int LongestCauseName = 60;

    private static readonly WordList Disease = new("cancer disease tumor tumour after *krebs* tumore");
    private static readonly WordList NotTheDisease = new("other without non not unrelated andere* autre* otra* altr*");

    public static OutcomeRecipe Deaths(OutcomeRecipe outcome, Rule dead, Rule alive) =>
        outcome with
        {
            Causes = [new("death", dead)],
            Censored = alive,
            EventFree = "alive",
        };

    public static OutcomeRecipe FromPresence(OutcomeRecipe outcome, SampledColumn deathTime, List<string> decisions)
    {
        var dead = Rule.Of(deathTime.Name, new CellTest { Present = true });
        var alive = Rule.Of(deathTime.Name, new CellTest { Present = false });
        var defined = Deaths(outcome, dead, alive);
        decisions.Add(AskToConfirm("As no column gives the status", defined));
        return defined;
    }

    /// <param name="deathTime">A time of death that is present for exactly some of the status values.</param>
    public static OutcomeRecipe FromStatus(
        OutcomeRecipe outcome,
        SampledColumn status,
        SampledColumn? deathTime,
        bool isSecondEndpoint,
        List<string> decisions
    )
    {
        var defined = isSecondEndpoint ? SecondEndpoint(outcome, status) : Survival(outcome, status, deathTime);
        decisions.Add(defined is null ? AskFor(status.Profile) : AskToConfirm("By the words in the file", defined));
        return defined ?? outcome;
    }

    public static string AskFor(ColumnProfile status)
    {
        var values = Prose.List(status.Values.Select(value => $"{Prose.Quote(value.Value)} ({value.Rows})"));
        var example = $"{{\"name\": \"death\", \"when\": {{\"{CellText.Shown(status.Name)}\": [VALUE]}}}}";
        return $"Say which values of {Prose.Quote(status.Name)} are events: it has {values}. "
            + $"Give each kind of event under 'causes', as {example}, and the other values under 'censored'.";
    }

    public static string AskToConfirm(string basis, OutcomeRecipe outcome)
    {
        var events = outcome.Causes.Select(cause =>
            $"the event {Prose.Quote(cause.Name)} is where {cause.When.Describe()}"
        );
        return $"{basis}, {string.Join("; ", events)}; a patient is censored where {outcome.Censored!.Describe()}. "
            + "Confirm that this is the outcome you want.";
    }

    /// <summary>The cells of a flag that say yes and no; null for any other column.</summary>
    public static (string Yes, string No)? YesAndNo(SampledColumn flag)
    {
        var values = flag.Profile.Values.ToLookup(value => StatusWords.MeaningOf(value.Value), value => value.Value);
        var isFlag =
            flag.Profile.Values.Count == 2 && values.Contains(StatusMeaning.Yes) && values.Contains(StatusMeaning.No);
        return isFlag ? (values[StatusMeaning.Yes].Single(), values[StatusMeaning.No].Single()) : null;
    }

    private static OutcomeRecipe? SecondEndpoint(OutcomeRecipe outcome, SampledColumn status)
    {
        // Under "recurrence-free" or "censored", a yes may mean that nothing happened.
        var heading = status.Heading;
        var namesEvent = heading.Has(OutcomeWords.Recurrence) && heading.Has(OutcomeWords.Death);
        var mayBeReversed = heading.Words.Contains("free") || heading.Has(OutcomeWords.Censored);
        if (!namesEvent || mayBeReversed || YesAndNo(status) is not { } flag)
        {
            return null;
        }

        return outcome with
        {
            Causes = [new("event", Rule.Of(status.Name, flag.Yes), "recurrence or death")],
            Censored = Rule.Of(status.Name, flag.No),
            EventFree = "alive without recurrence",
        };
    }

    private static OutcomeRecipe? Survival(OutcomeRecipe outcome, SampledColumn status, SampledColumn? deathTime)
    {
        var byMeaning = status.Profile.Values.ToLookup(value => MeaningOf(value.Value, status, deathTime));
        var dead = byMeaning[StatusMeaning.Dead].ToList();
        var censored = byMeaning[StatusMeaning.Alive].Concat(byMeaning[StatusMeaning.Censored]).ToList();
        var coversAll = dead.Count + censored.Count == status.Profile.Values.Count;
        if (!coversAll || dead.Count == 0 || censored.Count == 0)
        {
            return null;
        }

        Rule RuleOf(List<ValueCount> values) => Rule.Of(status.Name, [.. values.Select(value => value.Value)]);

        var anyDeath = Deaths(outcome, RuleOf(dead), RuleOf(censored));
        var hasCauses =
            dead.Count > 1 && dead.TrueForAll(CanBeCause) && dead.Exists(value => NamesDisease(value.Value));
        if (!hasCauses)
        {
            return anyDeath;
        }

        var diseaseFirst = dead.OrderByDescending(value => NamesDisease(value.Value));
        return anyDeath with { Causes = [.. diseaseFirst.Select(value => Cause(value.Value, RuleOf([value])))] };
    }

    private static bool CanBeCause(ValueCount value) =>
        value.Rows >= FewestOfOneCause && value.Value.Length <= LongestCauseName && !value.Value.Any(char.IsControl);

    private static bool NamesDisease(string cell)
    {
        var words = WordList.WordsOf(cell);
        return Disease.IsIn(words) && !NotTheDisease.IsIn(words);
    }

    /// <summary>The label completes "time lost to", so "died of cancer" becomes "death of cancer".</summary>
    private static CauseRecipe Cause(string cell, Rule when)
    {
        var name = cell.ToLowerInvariant();
        var words = name.Split(' ');
        if (words is not ["died" or "dead", _, ..])
        {
            return new(name, when);
        }

        var preposition = words[1] == "of" ? "from" : words[1];
        return new(name, when, string.Join(' ', ["death", preposition, .. words[2..]]));
    }

    private static StatusMeaning MeaningOf(string cell, SampledColumn status, SampledColumn? deathTime)
    {
        var meaning = StatusWords.MeaningOf(cell);
        if (meaning is StatusMeaning.Dead or StatusMeaning.Alive or StatusMeaning.Censored)
        {
            return meaning;
        }

        if (deathTime is not null)
        {
            var key = CellText.Key(cell);
            var rows = Enumerable.Range(0, status.Values.Length).Where(row => CellText.Key(status.TextAt(row)) == key);
            var mostHaveDied = 2 * Association.Share(rows, deathTime.IsKnown) > 1;
            return mostHaveDied ? StatusMeaning.Dead : StatusMeaning.Alive;
        }

        return AnswerToHeading(meaning, status.Heading);
    }

    /// <summary>A heading such as "died" asks a question, which a yes or a 1 answers.</summary>
    private static StatusMeaning AnswerToHeading(StatusMeaning answer, Heading heading)
    {
        // In Chinese and Japanese, "alive" is also "survival", which asks nothing.
        var asksDead = heading.Has(OutcomeWords.Death);
        var asksAlive = heading.Has(OutcomeWords.Alive) && !heading.Has(TimeWords.FollowUp, OutcomeWords.Status);
        var isPlainQuestion = asksDead != asksAlive && !heading.Has(OutcomeWords.Censored);
        if (!isPlainQuestion || answer == StatusMeaning.Unknown)
        {
            return StatusMeaning.Unknown;
        }

        var isYes = answer == StatusMeaning.Yes;
        return isYes == asksDead ? StatusMeaning.Dead : StatusMeaning.Alive;
    }
}
