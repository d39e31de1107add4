using Microsoft.Playwright;

namespace PredictionWeb.Benchmarks;

/// <summary>In Chromium: the time from a change in the form to the frame that shows every chart redrawn, and what an open page costs the server.</summary>
internal static class Repaint
{
    private const int Pages = 50;
    private const int Changes = 200;

    private const string ChangeAndWait = """
        pgr => new Promise(done => {
          const values = () => [...document.querySelectorAll(".plot")].map(plot => plot.dataset.readout);
          const [before, start] = [values(), performance.now()];
          new MutationObserver((_, observer) => {
            if (values().length !== before.length || values().some((value, i) => value === before[i])) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
          }).observe(document.querySelector(".results"), { subtree: true, attributes: true });
          Object.assign(document.querySelector("[data-covariate=pgr] input[type=text]"), { value: pgr }).dispatchEvent(new Event("input", { bubbles: true }));
        })
        """;

    public static async Task RunAsync()
    {
        await using var server = await Server.StartAsync();
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = (await Run.OfAsync("which", "chromium")).Output.Trim(), Args = ["--disable-gpu"] }
        );
        var pages = new List<IPage>();
        var pgr = 100;
        async Task OpenAsync()
        {
            pages.Add(
                await browser.NewPageAsync(
                    new()
                    {
                        ViewportSize = new() { Width = 1360, Height = 900 },
                    }
                )
            );
            await pages[^1].GotoAsync(server.Url + "/calculators/rotterdam-breast?example=1");
            await pages[^1].Locator("[data-ready]").WaitForAsync();
        }

        // The pages take turns.
        async Task<string> MeasureAsync(int changes)
        {
            var times = new List<double>();
            while (times.Count < changes)
            {
                times.Add(
                    await pages[times.Count % pages.Count].EvaluateAsync<double>(ChangeAndWait, pgr = pgr % 400 + 7)
                );
            }

            times.Sort();
            return $"| {pages.Count} | {times[changes / 2]:0} ms | {times[changes * 95 / 100]:0} ms |";
        }

        await OpenAsync();
        await MeasureAsync(20);
        Console.WriteLine(
            $"| Pages open | Median | 95th percentile |\n| --- | --- | --- |\n{await MeasureAsync(Changes)}"
        );
        var heap = GC.GetTotalMemory(forceFullCollection: true);
        var resident = Environment.WorkingSet;
        while (pages.Count < Pages)
        {
            await OpenAsync();
        }

        Console.WriteLine(await MeasureAsync(Changes));
        Console.WriteLine(
            $"\nEach open page costs the server {(GC.GetTotalMemory(forceFullCollection: true) - heap) / 1e6 / (Pages - 1):0.0} MB of heap, "
                + $"and {(Environment.WorkingSet - resident) / 1e6 / (Pages - 1):0.0} MB resident."
        );
    }
}
