namespace PredictionWeb.Fitting.Columns;

/// <summary>A column's name, read as words that may speak of a topic.</summary>
internal sealed class Heading(string name)
{
    private readonly Dictionary<WordList, bool> found = [];

    public string[] Words { get; } = WordList.WordsOf(name);

    /// <summary>Whether it has a word from any of the lists.</summary>
    public bool Has(params WordList[] topics) => topics.Any(HasTopic);

    /// <summary>How many of its words are in none of the lists.</summary>
    public int WordsBeyond(params WordList[] topics) => Words.Count(word => !topics.Any(topic => topic.IsIn(word)));

    private bool HasTopic(WordList topic)
    {
        if (!found.TryGetValue(topic, out var isFound))
        {
            isFound = topic.IsIn(Words);
            found[topic] = isFound;
        }

        return isFound;
    }
}
