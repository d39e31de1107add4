using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Playwright;
using PredictionWeb.Tests.Batch;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

/// <summary>Printing, downloads, links, and a server that goes away.</summary>
[Collection(Chromium.Collection)]
public class KeepingResultsTests
{
    private const string SmallestTypeInPoints = """
        () => {
            const shown = [...document.querySelectorAll("main :is(p, th, td, dt, dd, li)")]
                .filter(element => element.checkVisibility());
            return 0.75 * Math.min(...shown.map(element => parseFloat(getComputedStyle(element).fontSize)));
        }
        """;

    [BrowserFact]
    public async Task The_print_is_one_page_with_inputs_results_version_and_date()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        async Task AssertOnePage()
        {
            foreach (var paper in new[] { "A4", "Letter" })
            {
                Assert.Single(
                    Encoding.Latin1.GetString(await visit.Page.PdfAsync(new() { Format = paper })).Split('\n'),
                    line => line.EndsWith("/Type /Page", StringComparison.Ordinal)
                );
            }
        }

        await AssertOnePage();
        await visit.PressAsync("Compare: Hormone therapy");
        await visit.PressAsync("Compare: Chemotherapy");
        await Expect(visit.Page.Locator(".headline .comparison tbody tr")).ToHaveCountAsync(4);
        await AssertOnePage();

        await visit.Page.EmulateMediaAsync(new() { Media = Media.Print });
        var printed = await visit.Page.Locator("main").InnerTextAsync();
        Assert.All(
            [
                "Age at surgery",
                "62 years",
                "Of 100 women like this",
                "rotterdam-breast, version 1",
                "certified medical device",
            ],
            words => Assert.Contains(words, printed)
        );
        Assert.Matches(@"Printed on \d+ \w+ 20\d\d", printed);
        Assert.DoesNotContain("Download", printed);
        Assert.InRange(await visit.Page.EvaluateAsync<double>(SmallestTypeInPoints), 8, 12);
    }

    [BrowserFact]
    public async Task A_card_downloads_as_PNG_SVG_and_CSV()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        var card = visit.Card("time-lost");
        await card.GetByText("Download").ClickAsync();
        async Task<string> Download(string format) =>
            await (
                await visit.Page.RunAndWaitForDownloadAsync(() =>
                    card.GetByRole(AriaRole.Button, new() { Name = $"as {format}" }).ClickAsync()
                )
            ).PathAsync();

        Assert.Equal("PNG"u8.ToArray(), (await File.ReadAllBytesAsync(await Download("PNG")))[1..4]);
        Assert.Contains("rotterdam-breast, version 1", XDocument.Load(await Download("SVG")).Root!.Value);
        var row = ResultTable
            .Parse(await File.ReadAllTextAsync(await Download("CSV")))
            .Single(row => row["time"] == "10");
        Assert.Equal(
            (double)(await visit.CurvesAsync("timeLost", 10))["rmtl.cancer"]!["estimate"]![0]!,
            double.Parse(row["estimate"], CultureInfo.InvariantCulture),
            1e-12
        );
        Assert.Empty(visit.Browser.Errors);
    }

    [BrowserFact]
    public async Task A_link_restores_the_scenarios_and_no_request_holds_their_values()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        await visit.EnterAsync(("pgr", "1234.5"));
        await visit.Page.GetByLabel("Unknown: Grade").CheckAsync();
        await visit.PressAsync("Compare: Chemotherapy");
        await visit.Page.Locator("#horizon").FillAsync("7");
        await Expect(visit.Page.Locator(".headline .comparison")).ToContainTextAsync("At 8 years");
        var shown = await visit.Page.Locator(".headline .comparison").TextContentAsync();
        await visit.PressAsync("Copy a link");
        var link = await visit.Page.Locator("[data-link]").InputValueAsync();
        Assert.Contains("a.pgr=1234.5", new Uri(link).Fragment);

        var requested = new List<string>();
        await visit.Page.GotoAsync("/");
        visit.Page.Request += (_, request) => requested.Add(request.Url);
        await visit.Browser.GoAsync(link);
        await Expect(visit.Page.Locator(".headline .comparison")).ToHaveTextAsync(shown!);
        Assert.NotEmpty(requested);
        Assert.DoesNotContain(requested, url => url.Contains("1234.5", StringComparison.Ordinal));

        await visit.Page.GotoAsync("/");
        await visit.Browser.GoAsync("/calculators/rotterdam-breast");
        await Expect(visit.Field("pgr")).ToBeEmptyAsync();
    }

    [BrowserFact]
    public async Task What_is_typed_during_a_dropped_connection_counts_once_it_is_back()
    {
        await using var visit = await ClinicVisit.OpenAsync("/calculators/rotterdam-breast");
        IWebSocketRoute? socket = null;
        var down = false;
        await visit.Page.RouteAsync("**/negotiate*", route => down ? route.AbortAsync() : route.ContinueAsync());
        await visit.Page.RouteWebSocketAsync(new Regex("_blazor"), route => (socket = route).ConnectToServer());
        await visit.Browser.GoAsync(ClinicVisit.Example);

        down = true;
        await socket!.CloseAsync();
        await Expect(visit.Page.GetByText("what you see may be out of date. Reconnecting")).ToBeVisibleAsync();
        await visit.EnterAsync(("nodes", "12"));
        down = false;
        await Expect(visit.Answer).ToHaveTextAsync(await visit.SurvivalAsync(5, ("nodes", "12")));
    }

    [BrowserFact]
    public async Task A_restart_of_the_server_loses_nothing_that_was_typed()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        await visit.EnterAsync(("age", "47"));
        await visit.PressAsync("Compare: Chemotherapy");
        await Expect(visit.Page.Locator(".headline .comparison tbody tr")).ToHaveCountAsync(2);
        await visit.RestartServerAsync(async () =>
        {
            await Expect(visit.Page.GetByText("what you see may be out of date. Reconnecting")).ToBeVisibleAsync();
            await visit.EnterAsync(("nodes", "12"));
        });

        await Expect(visit.Answer).ToContainTextAsync(await visit.SurvivalAsync(5, ("age", "47"), ("nodes", "12")));
        await Expect(visit.Page.Locator(".headline .comparison tbody tr")).ToHaveCountAsync(2);
    }
}
