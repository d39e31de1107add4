namespace PredictionWeb.Fitting.Inspection;

/// <summary>Turns a heading that was written for a program into a label for a form.</summary>
internal static class Labels
{
    private static readonly string[] GdcTables = ["cases", "demographic", "diagnoses", "exposures", "treatments"];

    private static readonly HashSet<string> Abbreviations =
    [
        .. "ajcc uicc figo ecog er pr pgr her2 ihc bmi psa cea ldh npi icd hpv t n m tnm ast alt crp".Split(' '),
    ];

    /// <summary>"Age at diagnosis" for "AGE_AT_DIAGNOSIS"; null if the heading reads well as it is.</summary>
    public static string? Readable(string heading)
    {
        if (heading.Contains(' ') || heading.StartsWith('('))
        {
            return null;
        }

        var parts = heading.Split('.').Where(part => !GdcTables.Contains(part) || part == heading);
        var words = parts.SelectMany(part => part.Split('_', StringSplitOptions.RemoveEmptyEntries)).ToList();
        var isInCapitals = !heading.Any(char.IsLower);
        var label = Prose.Capitalised(string.Join(' ', words.Select(word => Spelt(word, isInCapitals))));
        return label.Length == 0 || label == heading ? null : label;
    }

    private static string Spelt(string word, bool isInCapitals)
    {
        var lowerCase = word.ToLowerInvariant();
        if (Abbreviations.Contains(lowerCase))
        {
            return word.ToUpperInvariant();
        }

        return isInCapitals ? lowerCase : word;
    }
}
