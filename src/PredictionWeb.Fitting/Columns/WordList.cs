using System.Text;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>
/// Words to look for in a heading or a cell, written in lower case without accents. "surv*" also matches a word that
/// starts so, and "*datum*" matches anywhere, even across words. So does a word in a script without spaces.
/// </summary>
internal sealed class WordList
{
    private const char FirstThaiLetter = '\u0E00';

    private readonly HashSet<string> whole = [];
    private readonly List<string> starts = [];
    private readonly List<string> parts = [];

    public WordList(string entries)
    {
        foreach (var entry in entries.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
        {
            var letters = Folded(CellText.Key(entry.Trim('*')));
            if (entry.StartsWith('*') || letters[0] >= FirstThaiLetter)
            {
                parts.Add(letters);
            }
            else if (entry.EndsWith('*'))
            {
                starts.Add(letters);
            }
            else
            {
                whole.Add(letters);
            }
        }
    }

    /// <summary>The words of a text, in the form in which they are compared.</summary>
    public static string[] WordsOf(string text) => Array.ConvertAll(ColumnName.Words(text), Folded);

    public bool IsIn(params string[] words)
    {
        var joined = string.Concat(words);
        return whole.Contains(joined)
            || words.Any(MatchesWord)
            || parts.Exists(part => joined.Contains(part, StringComparison.Ordinal));
    }

    private bool MatchesWord(string word) =>
        whole.Contains(word) || starts.Exists(start => word.StartsWith(start, StringComparison.Ordinal));

    private static string Folded(string word)
    {
        static bool IsAccent(char letter) => letter is >= '\u0300' and <= '\u036F';

        var letters = word.Normalize(NormalizationForm.FormD).Where(letter => !IsAccent(letter));
        return string.Concat(letters).Replace('ł', 'l').Replace('ø', 'o').Replace("æ", "ae");
    }
}
