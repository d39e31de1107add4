using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

/// <summary>A page that was offline for longer than the server keeps it.</summary>
[Collection(Chromium.Collection)]
public class LostConnectionTests
{
    private const string RefuseStorage = """
        Storage.prototype.setItem = () => { throw new DOMException("Refused", "SecurityError"); };
        """;

    [BrowserFact]
    public async Task The_patient_comes_back_with_every_scenario_and_what_is_known_since_then()
    {
        await using var visit = await StartAsync();
        var connection = await WatchAsync(visit);
        var consultation = visit.Page.Locator(".consultation[data-ready]");
        await visit.Browser.GoAsync(ClinicVisit.Example);
        await visit.EnterAsync(("age", "41"));
        await visit.PressAsync("Compare: Chemotherapy");
        await visit.Page.Locator("#horizon").FillAsync("7");
        await visit.Page.Locator("#survived").FillAsync("3");
        await visit.EnterAsync(("recurrence", "yes"));
        await Expect(visit.Answer).ToContainTextAsync("with recurrence");
        var entered = (await consultation.GetAttributeAsync("data-state"))!;

        await connection.OutlastCircuitAsync(() => visit.EnterAsync(("nodes", "14")));

        Assert.All(["horizon=8", "scenarios=2", "a.age=41", "a.recurrence=yes"], part =>
            Assert.Contains(part, entered)
        );
        await Expect(consultation).ToHaveAttributeAsync("data-state", entered.Replace("a.nodes=2", "a.nodes=14"));
        await Expect(visit.Field("age")).ToHaveValueAsync("41");
        await Expect(LossNotice(visit)).ToBeHiddenAsync();
    }

    [BrowserFact]
    public async Task A_browser_that_keeps_nothing_says_so_and_does_not_show_the_example()
    {
        await using var visit = await StartAsync();
        var connection = await WatchAsync(visit);
        await visit.Page.AddInitScriptAsync(RefuseStorage);
        await visit.Browser.GoAsync(ClinicVisit.Example);
        await visit.EnterAsync(("age", "41"));

        await connection.OutlastCircuitAsync();

        await Expect(LossNotice(visit)).ToBeVisibleAsync();
        await Expect(visit.Page.Locator(".consultation[data-ready]")).ToBeAttachedAsync();
        await Expect(visit.Field("age")).ToBeEmptyAsync();
        await Expect(visit.Answer).ToHaveCountAsync(0);
    }

    [BrowserFact]
    public async Task An_admin_form_says_that_its_unsaved_entries_are_gone()
    {
        await using var visit = await StartAsync();
        var connection = await WatchAsync(visit);
        await visit.Server.SignInAsync(visit.Page);
        await visit.Browser.GoAsync("/admin/access");
        await visit.Page.GetByRole(AriaRole.Textbox).First.FillAsync("grace");

        await connection.OutlastCircuitAsync();

        await Expect(LossNotice(visit)).ToBeVisibleAsync();
        await visit.Browser.AssertAccessibleAsync();
        await LossNotice(visit).GetByRole(AriaRole.Button, new() { Name = "Close" }).ClickAsync();
        await Expect(LossNotice(visit)).ToBeHiddenAsync();
    }

    private static ILocator LossNotice(ClinicVisit visit) => visit.Page.Locator("#entries-lost");

    private static async Task<ClinicVisit> StartAsync()
    {
        var server = await TestServer.StartAsync(LostConnection.ShortRetention);
        return new(server, await Chromium.OpenAsync(server.Url));
    }

    private static async Task<LostConnection> WatchAsync(ClinicVisit visit)
    {
        var connection = new LostConnection(visit.Server, visit.Page);
        await connection.WatchAsync();
        return connection;
    }
}
