using System.Globalization;
using System.Text.RegularExpressions;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>The natural order of levels: by number, by Roman numeral, or by words such as low and high.</summary>
internal static partial class LevelOrder
{
    /// <summary>Joins the names of merged stages.</summary>
    public const string Joiner = " or ";

    /// <summary>Orders a level such as "&gt;50" just after 50, and "very high" just after "high".</summary>
    private const double Offset = 1e-6;

    private static readonly string[] RomanNumerals = ["0", "i", "ii", "iii", "iv", "v"];
    private static readonly WordList Very = new("very sehr tres muy molto muito zeer mycket bardzo cok");

    private static readonly WordList[] Degrees =
    [
        new(
            """
            no none never negative neg absent placebo control obs observation nein keine negativ* negatif non nee nej
            nei nie hayir 否 无 阴性 陰性
            """
        ),
        new(
            """
            low mild well small pre premenopausal former early localized localised niedrig gering* leicht gut faible bas
            leger bajo leve basso lieve baixo laag lag lav niski dusuk ต่ำ 低 轻
            """
        ),
        new(
            """
            moderate* intermediate medium middle peri regional mittel* massig* moyen* modere* medio moderad* moderato
            intermedi* matig* gemiddeld medel middels sredni orta ปานกลาง 中
            """
        ),
        new(
            """
            high severe poor* large post postmenopausal current advanced distant hoch schwer schlecht eleve* haut alto
            grave hoog hog hoy hoj wysoki yuksek สูง 高 重
            """
        ),
        new(
            "undifferentiated anaplastic yes positive pos present ja positiv* positif oui si sim tak evet 是 有 阳性 陽性"
        ),
    ];

    /// <summary>Levels that have no natural place come last, in alphabetical order.</summary>
    public static string[] Sort(IEnumerable<string> levels)
    {
        // Among names such as "large cell", a word of degree means no order. A level for "none" still comes first.
        var all = levels.ToList();
        var areDegrees = 2 * all.Count(level => double.IsFinite(Degree(level))) > all.Count;
        double Rank(string level) => areDegrees ? Degree(level) : Math.Min(Degree(level), 1);

        return [.. all.OrderBy(Number).ThenBy(Rank).ThenBy(CellText.Key, StringComparer.Ordinal)];
    }

    /// <summary>Whether the values are grades or stages, whatever the heading.</summary>
    public static bool AreOrdered(IReadOnlyList<ValueCount> values) =>
        values.Count > 2
        && values.All(value => MainStage(value.Value) is not null || double.IsFinite(Degree(value.Value)));

    /// <summary>"Stage II" for "Stage IIB", and "T1" for "T1c"; null for a level that is no stage.</summary>
    public static string? MainStage(string level)
    {
        var match = Stage().Match(level);
        return match.Success ? match.Groups["main"].Value : null;
    }

    /// <summary>Such as "TX", which says that the stage could not be assessed.</summary>
    public static bool IsUnassessed(string level) => Unassessed().IsMatch(level);

    private static double Number(string level)
    {
        var stage = Stage().Match(level.Split(Joiner)[0]);
        if (stage.Success)
        {
            var numeral = stage.Groups["numeral"].Value.ToLowerInvariant();
            var isDigit = char.IsAsciiDigit(numeral[0]);
            return isDigit ? int.Parse(numeral, CultureInfo.InvariantCulture) : Array.IndexOf(RomanNumerals, numeral);
        }

        var lowerEnd = LeadingNumber().Match(level);
        if (!lowerEnd.Success)
        {
            return double.PositiveInfinity;
        }

        var number = double.Parse(lowerEnd.Groups["number"].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        return level[0] switch
        {
            '<' or '\u2264' => number - Offset,
            '>' => number + Offset,
            _ => number,
        };
    }

    private static double Degree(string level)
    {
        var words = WordList.WordsOf(level);
        var degree = Array.FindIndex(Degrees, list => list.IsIn(words));
        if (degree < 0)
        {
            return double.PositiveInfinity;
        }

        var awayFromMiddle = Math.Sign(degree - (Degrees.Length / 2));
        return Very.IsIn(words) ? degree + (awayFromMiddle * Offset) : degree;
    }

    [GeneratedRegex(
        @"^(?<main>(\p{L}+ )?(?<numeral>IV|I{1,3})|(\p{L}+ |[cpy]{0,2}[TNMG])(?<numeral>[0-4]))"
            + @"([A-C][0-9]?|d|mi| ?\(.*\))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Stage();

    [GeneratedRegex(@"^([cpy]{0,2}[TNMGR]|(stage|grade) )X$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unassessed();

    [GeneratedRegex(@"^[<>=\u2264\u2265 ]*(?<number>-?[0-9]+([.,][0-9]+)?)")]
    private static partial Regex LeadingNumber();
}
