using System.Text;
using Microsoft.Playwright;
using PredictionWeb.Tests.Batch;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class BatchPageTests
{
    [BrowserFact]
    public async Task A_filled_in_template_comes_back_with_results_and_its_bad_rows_are_explained()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url, width: 390);
        var page = browser.Page;
        Task Press(string name) => page.GetByRole(AriaRole.Button, new() { Name = name }).ClickAsync();
        async Task<string> Download(string button) =>
            await File.ReadAllTextAsync(await (await page.RunAndWaitForDownloadAsync(() => Press(button))).PathAsync());
        async Task Choose(string name, string table)
        {
            await page.GetByLabel("Table of patients")
                .SetInputFilesAsync(
                    new FilePayload
                    {
                        Name = name,
                        MimeType = "text/csv",
                        Buffer = Encoding.UTF8.GetBytes(table),
                    }
                );
            await Expect(page.Locator("#patients-help")).ToContainTextAsync(name);
        }

        await browser.GoAsync("/calculators/rotterdam-breast/batch");
        var template = await Download("Download a template");
        await Choose("wrong.csv", template.Replace("nodes", "N"));
        await Press("Predict and download");
        await Expect(page.Locator(".refusal")).ToContainTextAsync("The file has no column 'nodes'");

        await Choose(
            "clinic.csv",
            template
                + "<b>Zoë</b>,620,>50,3,2,40,yes,no\n"
                + string.Concat(Enumerable.Repeat("c,55,<=20,1-2,0,,no,no\n", 600))
        );
        await page.GetByLabel("Years after surgery").FillAsync("2.5, 5");
        var rows = ResultTable.Parse(await Download("Predict and download"));

        Assert.Equal(602, rows.Count);
        Assert.Equal("<b>Zoë</b>", rows[1]["id"]);
        Assert.NotEmpty(rows[^1]["survival.survival.2.5y"]);
        await Expect(page.Locator("#outcome h2")).ToHaveTextAsync("602 rows read, 601 answered, 1 refused.");
        await Expect(page.Locator("#outcome tbody")).ToContainTextAsync("'age' must be between 18 and 110");
        var main = ResultTable.Parse(await Download("Download a short table"));
        Assert.Matches("^[0-9]{2}$", main[^1]["Alive at 5 years (%)"]);
        await page.GetByText("The results", new() { Exact = true }).ClickAsync();
        await browser.AssertAccessibleAsync();
        Assert.Empty(browser.Errors);

        Assert.Equal(404, (await page.GotoAsync("/calculators/lung/batch"))!.Status);
        await Expect(page.Locator("h1")).ToHaveTextAsync("There is no such page");
    }
}
