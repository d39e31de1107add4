using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class EffectPageTests
{
    [BrowserFact]
    public async Task An_admin_runs_the_sample_study_downloads_it_and_changes_it()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        ILocator Button(string name) => page.GetByRole(AriaRole.Button, new() { Name = name });
        await server.SignInAsync(page);
        await browser.GoAsync("admin/effects");
        await page.GetByLabel("Upload a cohort").SetInputFilesAsync(AdminClient.Rotterdam);
        await Button("Run the study").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("Choose the treatment to study.");
        await page.GetByLabel("Treatment", new() { Exact = true }).SelectOptionAsync("chemotherapy");
        await Expect(page.GetByLabel("Counts as treated")).ToHaveValueAsync("yes");

        await page.GetByText("The recipe: download, upload or edit as text").ClickAsync();
        await page.GetByLabel("Upload a recipe")
            .SetInputFilesAsync(Repository.PathOf("samples/rotterdam-hormone-therapy.recipe.json"));
        await Expect(page.GetByLabel("Compare at (years)")).ToHaveValueAsync("3 5 10");
        await Expect(page.GetByText("1,546 of 2,982 rows used")).ToBeVisibleAsync();
        await browser.AssertAccessibleAsync();
        await Button("Run the study").ClickAsync();

        var answer = page.GetByRole(AriaRole.Region, new() { Name = "The answer" });
        await Expect(answer).ToContainTextAsync("women with hormone therapy lost on average 8.7 months less");
        await Expect(answer).ToContainTextAsync("no unmeasured confounding");
        await Expect(page.GetByRole(AriaRole.Cell, new() { Name = "-0.72 (-1.13 to -0.32)" })).ToBeVisibleAsync();
        await Expect(page.Locator("figure")).ToHaveCountAsync(4);

        async Task AssertDownload(string button, string file, string content)
        {
            var download = await page.RunAndWaitForDownloadAsync(() => Button(button).ClickAsync());
            Assert.Equal("hormone-therapy-in-node-positive-breast-cancer-" + file, download.SuggestedFilename);
            Assert.Contains(content, await File.ReadAllTextAsync(await download.PathAsync()));
        }

        await AssertDownload("Download the estimates", "estimates.csv", ",10,-0.72429");
        await AssertDownload("Difference in time lost as SVG", "difference.svg", "<svg");
        var audited = await server.Get<Storage.AuditTrail>().ListAsync();
        Assert.Contains(audited, entry =>
            entry.Action == "exported" && entry.Subject.StartsWith("estimates.csv of", StringComparison.Ordinal)
        );

        await browser.AssertAccessibleAsync();
        await page.SetViewportSizeAsync(375, 800);
        await browser.AssertAccessibleAsync();

        await page.GetByRole(AriaRole.Link, new() { Name = "Change and run again" }).ClickAsync();
        await page.GetByLabel("Compare at (years)").FillAsync("30");
        await page.GetByLabel("Title of the study").FillAsync("Too <b>long</b>");
        await Button("Run the study").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("was followed beyond 17.1");

        await browser.GoAsync("admin/effects");
        await Expect(page.GetByRole(AriaRole.Row, new() { Name = "Too <b>long</b>" })).ToContainTextAsync("Failed");
        await browser.AssertAccessibleAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Hormone therapy in node-positive breast cancer" })
            .ClickAsync();
        await Expect(answer).ToContainTextAsync("8.7 months less");
        Assert.Empty(browser.Errors);
    }
}
