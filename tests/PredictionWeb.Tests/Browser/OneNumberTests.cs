using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

/// <summary>Reads the page as a person would, and finds each quantity with one value only.</summary>
[Collection(Chromium.Collection)]
public class OneNumberTests
{
    private const string Duration = @"\d+ years?(?: \d+ months?)?|\d+ months?|under a month";

    /// <summary>The sentences that state a quantity: what, over which years, and its value.</summary>
    private static readonly Regex[] Sentences =
    [
        new(@"like this, about (?<value>\d+) are (?<what>[a-z ]+?) (?<to>\d+) years? after"),
        new(
            @"who are .+? (?<from>\d+) years? after \w+, about (?<value>\d+) are still (?<what>.+?) (?<more>\d+) years"
        ),
        new($@"first (?<to>\d+) years? after .+? on average (?<value>{Duration})(?: \(.+?\))? to (?<what>[a-z ]+)\."),
    ];

    [BrowserFact]
    public async Task No_quantity_is_stated_twice_with_two_values()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        await AssertOneValueEachAsync(visit.Page, from: 0, to: 5);

        await visit.Page.Locator("#horizon").FillAsync("9");
        await Expect(visit.Answer).ToContainTextAsync("10 years after");
        await AssertOneValueEachAsync(visit.Page, from: 0, to: 10);

        await visit.Page.Locator("#survived").FillAsync("5");
        await Expect(visit.Answer).ToContainTextAsync("years later");
        await AssertOneValueEachAsync(visit.Page, from: 5, to: 10);
    }

    private static async Task AssertOneValueEachAsync(IPage page, int from, int to)
    {
        var paragraphs = await page.Locator(".answer, .words").AllInnerTextsAsync();
        var inSentences = paragraphs.SelectMany(Statements).ToList();
        var rows = await page.Locator(".headline tbody tr").AllInnerTextsAsync();
        var statements = inSentences.Concat(rows.Select(row => Statement.OfRow(row, from, to)));

        // Only the card on age states a difference in place of a value.
        Assert.Equal(paragraphs.Count - 1, inSentences.Count);
        Assert.Equal(inSentences.Count, inSentences.DistinctBy(statement => statement.Quantity).Count());
        Assert.All(statements.GroupBy(statement => statement.Quantity), same => Assert.Single(same.Distinct()));
    }

    private static IEnumerable<Statement> Statements(string paragraph) =>
        Sentences.SelectMany(sentence => sentence.Matches(paragraph)).Select(Statement.OfSentence);

    private sealed record Statement(string Quantity, string Value)
    {
        public static Statement OfSentence(Match match)
        {
            int Years(string group) => match.Groups[group].Success ? int.Parse(match.Groups[group].Value) : 0;

            var isTimeLost = match.Value.StartsWith("first", StringComparison.Ordinal);
            var what = (isTimeLost ? "time lost to " : "") + match.Groups["what"].Value;
            var to = Years("from") + Years("more") + Years("to");
            return new($"{what}, years {Years("from")} to {to}", match.Groups["value"].Value);
        }

        public static Statement OfRow(string row, int from, int to)
        {
            var cells = row.Split('\t');
            var value = cells[1].Split('(')[0].Trim().TrimEnd('%');
            return new($"{cells[0].Trim().ToLowerInvariant()}, years {from} to {to}", value);
        }
    }
}
