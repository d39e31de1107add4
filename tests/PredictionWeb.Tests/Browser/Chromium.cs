using System.Runtime.CompilerServices;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace PredictionWeb.Tests.Browser;

public sealed class BrowserFactAttribute([CallerMemberName] string test = "")
    : NeedsAttribute(Chromium.Executable is not null, Chromium.Needs, test);

/// <summary>One page in the Chromium on the PATH. Its console errors are kept, so that a test can check them.</summary>
internal sealed class Chromium(IBrowserContext context, IPage page) : IAsyncDisposable
{
    /// <summary>Browser tests share this collection, so that they run one at a time.</summary>
    public const string Collection = "Browser";

    public const string Needs = "Browser tests need chromium on the PATH.";

    private const int PatienceMilliseconds = 60_000;

    /// <summary>Only the violations leave the page, because the full report is slow to build and to transfer.</summary>
    private const string FindViolations = """
        async () => {
            const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
            const { violations } = await axe.run(document, { runOnly, resultTypes: ["violations"] });
            return violations.map(violation => `${violation.id}: ${violation.help}: ${violation.nodes[0].html}`);
        }
        """;

    private static readonly string AxeScript = new BundledAxeScriptProvider().GetScript();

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
        var context = await SharedBrowser.NewContextAsync(
            new()
            {
                BaseURL = baseUrl,
                ViewportSize = new() { Width = width, Height = 900 },
            }
        );
        context.SetDefaultTimeout(PatienceMilliseconds);
        var chromium = new Chromium(context, await context.NewPageAsync());
        chromium.Page.PageError += (_, error) => chromium.Errors.Add(error);
        chromium.Page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                chromium.Errors.Add(message.Text);
            }
        };
        return chromium;
    }

    /// <summary>Opens an interactive page and waits for <c>data-ready</c>, because earlier clicks are lost.</summary>
    public async Task GoAsync(string path)
    {
        await page.GotoAsync(path);
        await page.Locator("[data-ready]").First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
    }

    /// <summary>No violation of WCAG 2.2 AA that axe can find, and nothing wider than the window.</summary>
    public async Task AssertAccessibleAsync()
    {
        if (await page.EvaluateAsync<bool>("window.axe === undefined"))
        {
            await page.EvaluateAsync(AxeScript);
        }

        var violations = await page.EvaluateAsync<string[]>(FindViolations);
        Assert.True(violations.Length == 0, $"{page.Url}\n{string.Join("\n", violations)}");
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{page.Url} scrolls sideways."
        );
    }

    public ValueTask DisposeAsync() => context.DisposeAsync();
}
