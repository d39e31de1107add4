using System.Diagnostics.Metrics;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

/// <summary>Takes a browser offline until the server has given up its page, as a closed laptop does.</summary>
internal sealed class LostConnection(TestServer server, IPage page)
{
    public static readonly (string, string) ShortRetention = ("Limits:DisconnectedPageSeconds", "1");

    private const string ActiveCircuits = "aspnetcore.components.circuit.active";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private IWebSocketRoute? socket;

    /// <summary>Call it before the page is opened. Going offline does not by itself close a socket.</summary>
    public Task WatchAsync() => page.RouteWebSocketAsync(new Regex("_blazor"), route =>
        {
            socket = route;
            route.ConnectToServer();
        });

    public async Task OutlastCircuitAsync(Func<Task>? meanwhile = null)
    {
        var evicted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var listener = ListenForEviction(evicted);
        await page.Context.SetOfflineAsync(true);
        await socket!.CloseAsync();
        await Expect(page.GetByText("what you see may be out of date. Reconnecting")).ToBeVisibleAsync();
        await (meanwhile?.Invoke() ?? Task.CompletedTask);
        await evicted.Task.WaitAsync(Patience);
        await page.Context.SetOfflineAsync(false);
    }

    private MeterListener ListenForEviction(TaskCompletionSource evicted)
    {
        var meters = server.Get<IMeterFactory>();
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Name == ActiveCircuits && instrument.Meter.Scope == meters)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>(
            (_, change, _, _) =>
            {
                if (change < 0)
                {
                    evicted.TrySetResult();
                }
            }
        );
        listener.Start();
        return listener;
    }
}
