using Microsoft.Playwright;

namespace PredictionWeb.Tests.Browser;

/// <summary>One Chromium process for all browser tests. Each test gets a context of its own in it.</summary>
[CollectionDefinition(Chromium.Collection)]
public sealed class SharedBrowser : ICollectionFixture<SharedBrowser>, IAsyncLifetime
{
    private static readonly string[] DisabledFeatures =
    [
        // Chromium would render its own toolbar and address bar for every context, at over a second each.
        "InitialWebUI",
        "PreloadTopChromeWebUI",
        "SpareRendererForSitePerProcess",
        "WebUIOmniboxAimPopup",
        "WebUIOmniboxFullPopup",
        "WebUIOmniboxPopup",
        "WebUIReloadButton",
        // This list replaces Playwright's, so it repeats the entries that matter to these tests.
        "AvoidCorsURLLoaderRestartOnRedirect",
        "AvoidUnnecessaryBeforeUnloadCheckSync",
        "DestroyProfileOnBrowserClose",
        "HttpsFirstBalancedModeAutoEnable",
        "HttpsUpgrades",
        "LensOverlay",
        "MediaRouter",
        "OptimizationHints",
        "PaintHolding",
        "Translate",
    ];

    private static readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> Running = new(LaunchAsync);

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (Running.IsValueCreated)
        {
            var (driver, browser) = await Running.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    internal static async Task<IBrowserContext> NewContextAsync(BrowserNewContextOptions options)
    {
        var (_, browser) = await Running.Value;
        return await browser.NewContextAsync(options);
    }

    private static async Task<(IPlaywright, IBrowser)> LaunchAsync()
    {
        var options = new BrowserTypeLaunchOptions
        {
            ExecutablePath = Chromium.Executable,
            Args = ["--disable-gpu", "--disable-quic", "--disable-features=" + string.Join(',', DisabledFeatures)],
        };
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(options));
    }
}
