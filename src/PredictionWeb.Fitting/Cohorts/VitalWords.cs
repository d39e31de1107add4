using PredictionWeb.Fitting.Columns;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>The words of values and headings that leave no doubt about whether a patient died.</summary>
internal static class VitalWords
{
    private const string Death =
        "dead died death deaths deceased expired dod tot verstorben gestorben tod décédé décédée décès mort "
        + "muerto fallecido muerte óbito deceduto morto overleden";
    private const string Life = "alive living survived survivor censored lebt lebend vivant vivante vivo viva levend";
    private const string Yes = "yes y true ja oui si sí sim";
    private const string No = "no n false nein non não nee";
    private const string Time = "date days day months years dt datum fecha";

    public static bool MentionsDeath(string text) => ColumnName.Has(text, Death);

    public static bool MentionsLife(string text) => ColumnName.Has(text, $"{Life} discharge discharged");

    /// <summary>Such as "death" or "days_to_death", but not "cause_of_death" or "death_or_last_contact".</summary>
    public static bool NamesDeathTime(string column) => IsOnly(column, Death, besides: $"{Time} to of");

    /// <summary>
    /// True for "dead", or "yes" in a column called "died"; false for their opposites. Null for anything less plain,
    /// such as "alive with disease". Numbers have no fixed meaning.
    /// </summary>
    public static bool? SaysDead(string column, string value)
    {
        const string Codes = "0 1 2";
        if (IsOnly(value, Death, besides: Codes))
        {
            return true;
        }

        if (IsOnly(value, Life, besides: Codes))
        {
            return false;
        }

        var isYes = IsOnly(value, Yes);
        var asksIfDead = IsOnly(column, Death, besides: "is has patient");
        var asksIfAlive = IsOnly(column, Life, besides: "is still patient") && !ColumnName.Has(column, "censored");
        var isAnswer = (isYes || IsOnly(value, No)) && (asksIfDead || asksIfAlive);
        return isAnswer ? isYes == asksIfDead : null;
    }

    /// <summary>Whether the text has one of the words, and no other than those <paramref name="besides"/>.</summary>
    private static bool IsOnly(string text, string words, string besides = "")
    {
        var allowed = $"{words} {besides}".Split(' ');
        return ColumnName.Has(text, words) && ColumnName.Words(text).All(allowed.Contains);
    }
}
