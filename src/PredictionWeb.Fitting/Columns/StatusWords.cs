using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

internal enum StatusMeaning
{
    Unknown,
    Dead,
    Alive,
    Censored,
    Yes,
    No,
}

/// <summary>What a cell of a status column says in words.</summary>
internal static class StatusWords
{
    // As headings, or within a longer text, these mean something else.
    private static readonly string[] DeadAlone = ["tot", "ex", "dcd"];

    public static StatusMeaning MeaningOf(string cell)
    {
        var words = WordList.WordsOf(cell);
        var saysDead = OutcomeWords.Death.IsIn(words) || DeadAlone.Contains(string.Concat(words));
        var saysAlive = OutcomeWords.Alive.IsIn(words);
        var isDoubtful = (saysDead && saysAlive) || OutcomeWords.Unknown.IsIn(words);
        if (isDoubtful)
        {
            return StatusMeaning.Unknown;
        }

        if (saysDead || saysAlive)
        {
            // "Not dead" and "nie żyje" mean the opposite; "alive, no disease" does not.
            var isNegated = OutcomeWords.Negation.IsIn(words[0]);
            var meaning = saysDead ? StatusMeaning.Dead : StatusMeaning.Alive;
            return isNegated ? StatusMeaning.Unknown : meaning;
        }

        return OutcomeWords.Censored.IsIn(words) ? StatusMeaning.Censored : YesOrNo(cell);
    }

    private static StatusMeaning YesOrNo(string cell)
    {
        var key = CellText.Key(cell);
        var words = WordList.WordsOf(key);
        if (words.Length != 1 || key.StartsWith('-'))
        {
            return StatusMeaning.Unknown;
        }

        if (OutcomeWords.No.IsIn(words))
        {
            return StatusMeaning.No;
        }

        return OutcomeWords.Yes.IsIn(words) ? StatusMeaning.Yes : StatusMeaning.Unknown;
    }
}
