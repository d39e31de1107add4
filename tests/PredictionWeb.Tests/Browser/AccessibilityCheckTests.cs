using Xunit.Sdk;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class AccessibilityCheckTests
{
    [BrowserFact]
    public async Task The_check_finds_an_image_without_a_text_alternative()
    {
        await using var browser = await Chromium.OpenAsync("http://127.0.0.1");
        await browser.Page.SetContentAsync("""<main><img width="40" height="40"></main>""");

        var failure = await Assert.ThrowsAsync<TrueException>(browser.AssertAccessibleAsync);

        Assert.Contains("image-alt", failure.Message);
    }
}
