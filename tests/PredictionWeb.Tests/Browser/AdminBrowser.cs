using System.Text;
using Microsoft.Playwright;

namespace PredictionWeb.Tests.Browser;

/// <summary>What an admin does on a page, by the words that they see.</summary>
internal static class AdminBrowser
{
    public static Task PressAsync(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    public static Task FollowAsync(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).ClickAsync();

    /// <summary>It may have to wait for a fit.</summary>
    public static Task SeeAsync(this IPage page, string words) =>
        page.GetByText(words).Filter(new() { Visible = true }).First.WaitForAsync(new() { Timeout = 150_000 });

    public static Task PickAsync(this IPage page, string label, string choice) =>
        page.GetByLabel(label, new() { Exact = true }).SelectOptionAsync(new SelectOptionValue { Label = choice });

    public static async Task EnterAsync(this ILocator field, string text)
    {
        await field.FillAsync(text);
        await field.BlurAsync();
    }

    public static Task EnterAsync(this IPage page, string label, string text) =>
        page.GetByLabel(label, new() { Exact = true }).EnterAsync(text);

    public static Task ChooseFileAsync(this IPage page, string label, string name, string text) =>
        page.GetByLabel(label, new() { Exact = true })
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = name,
                    MimeType = "text/plain",
                    Buffer = Encoding.UTF8.GetBytes(text),
                }
            );

    public static Task UnfoldAsync(this IPage page) =>
        page.EvaluateAsync("document.querySelectorAll('details').forEach(fold => fold.open = true)");

    public static async Task<string> DownloadAsync(this IPage page, string button) =>
        await File.ReadAllTextAsync(
            await (await page.RunAndWaitForDownloadAsync(() => page.PressAsync(button))).PathAsync()
        );

    /// <summary>Waits for the words, then checks the page on a phone and on a desk.</summary>
    public static async Task InspectAsync(this Chromium browser, string words)
    {
        await browser.Page.SeeAsync(words);
        foreach (var width in new[] { 375, 1360 })
        {
            await browser.Page.SetViewportSizeAsync(width, 900);
            await browser.AssertAccessibleAsync();
        }
    }
}
