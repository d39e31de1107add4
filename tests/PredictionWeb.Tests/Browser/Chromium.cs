using System.Runtime.CompilerServices;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace PredictionWeb.Tests.Browser;

public sealed class BrowserFactAttribute([CallerMemberName] string test = "")
    : NeedsAttribute(Chromium.Executable is not null, Chromium.Needs, test);

/// <summary>One page in the Chromium on the PATH. Errors in its console are kept, so that a test can insist on none.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    /// <summary>Browser tests share this collection, so that they run one at a time.</summary>
    public const string Collection = "Browser";

    public const string Needs = "Browser tests need chromium on the PATH.";

    private const int PatienceMilliseconds = 60_000;

    public static string? Executable { get; } =
        (
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            from name in new[] { "chromium", "chromium-browser", "chromium.exe" }
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);

    public IPage Page => page;

    public List<string> Errors { get; } = [];

    public static async Task<Chromium> OpenAsync(string baseUrl, int width = 1360)
    {
        Assert.True(Executable is not null, Needs);
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Executable, Args = ["--disable-gpu", "--disable-quic"] }
        );
        var context = await browser.NewContextAsync(
            new()
            {
                BaseURL = baseUrl,
                ViewportSize = new() { Width = width, Height = 900 },
            }
        );
        context.SetDefaultTimeout(PatienceMilliseconds);
        var chromium = new Chromium(playwright, browser, await context.NewPageAsync());
        chromium.Page.PageError += (_, error) => chromium.Errors.Add(error);
        chromium.Page.Console += (_, message) =>
            chromium.Errors.AddRange(message.Type == "error" ? [message.Text] : []);
        return chromium;
    }

    /// <summary>Opens an interactive page and waits for its <c>data-ready</c> marker, because clicks before then are lost.</summary>
    public async Task GoAsync(string path)
    {
        await page.GotoAsync(path);
        await page.Locator("[data-ready]").First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
    }

    /// <summary>No violation of WCAG 2.2 AA that axe can find, and nothing wider than the window.</summary>
    public async Task AssertAccessibleAsync()
    {
        var result = await page.RunAxe(
            new AxeRunOptions
            {
                RunOnly = new()
                {
                    Type = "tag",
                    Values = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"],
                },
            }
        );
        var violations = result
            .Violations.Select(violation => $"{violation.Id}: {violation.Help}: {violation.Nodes[0].Html}")
            .ToList();
        Assert.True(violations.Count == 0, $"{page.Url}\n{string.Join("\n", violations)}");
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{page.Url} scrolls sideways."
        );
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
