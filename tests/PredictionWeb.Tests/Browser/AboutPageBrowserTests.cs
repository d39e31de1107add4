using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class AboutPageBrowserTests
{
    [BrowserFact]
    public async Task A_published_and_a_fitted_card_are_accessible_on_a_phone_and_their_figures_unfold()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url, width: 360);
        var page = browser.Page;
        await browser.GoAsync("/calculators/esophageal/about");
        await browser.AssertAccessibleAsync();

        await browser.GoAsync("/calculators/rotterdam-breast/about");
        var crossed = page.Locator("[data-kind=internal]");
        await crossed.GetByText("Calibration and other figures").ClickAsync();
        await crossed.GetByLabel("Figures for").SelectOptionAsync("Model 3: Risk of death from breast cancer");
        await Expect(crossed.Locator("figcaption", new() { HasText = "Decision curve at 10 years" }))
            .ToBeVisibleAsync();
        var sheet = page.Locator("[data-model=recurrenceFree]");
        await sheet.GetByText("The fitted shape of each number").ClickAsync();
        await Expect(sheet.Locator("figcaption")).ToContainTextAsync(["Age", "lymph nodes", "Progesterone"]);
        await sheet.GetByText("How the effects change").ClickAsync();
        await Expect(sheet.Locator("figcaption", new() { HasText = "Grade: 3: effect over time" })).ToBeVisibleAsync();
        await sheet.Locator(".coefficients summary").ClickAsync();
        await browser.AssertAccessibleAsync();
        Assert.Empty(browser.Errors);
        Assert.Equal(404, (await page.GotoAsync("/calculators/nothing/about"))!.Status);
    }
}
