using System.Net;
using System.Web;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;
using Microsoft.Playwright;
using PredictionWeb.Access;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Browser;
using PredictionWeb.Tests.Hosting;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Access;

[Collection(Chromium.Collection)]
public class SignOnTests(SignOnServer fixture) : IClassFixture<SignOnServer>
{
    private const string Start = "account/sign-on";

    private TestServer Server => fixture.Server;

    [BrowserFact]
    public async Task In_a_browser_a_user_without_the_claim_is_told_so_and_an_admin_signs_in_and_out()
    {
        await using var browser = await Chromium.OpenAsync(fixture.Url + "/", width: 360);
        var page = browser.Page;
        Task ClickAsync(string text) => page.GetByText(text, new() { Exact = true }).ClickAsync();
        async Task SignOnAsync(string link, string user)
        {
            await ClickAsync(link);
            await page.GetByLabel("Staff name").FillAsync(user);
            await ClickAsync("Continue");
        }

        await page.GotoAsync("admin");
        await browser.AssertAccessibleAsync();
        await SignOnAsync("Use your organisation's account", "visitor");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Your account has no role in PredictionWeb");
        await browser.AssertAccessibleAsync();
        await page.GotoAsync("calculators/esophageal");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Sign in");

        await page.GoBackAsync();
        await SignOnAsync("Use another account", "admin-ada");
        await Expect(page).ToHaveURLAsync(fixture.Url + "/admin");
        await browser.GoAsync("admin/access");
        await Expect(page.GetByRole(AriaRole.Listitem).Filter(new() { HasText = "admin-ada" })).ToBeVisibleAsync();
        await browser.AssertAccessibleAsync();

        var secondTab = await page.Context.NewPageAsync();
        await secondTab.GotoAsync("account");
        await secondTab.GetByRole(AriaRole.Button, new() { Name = "Sign out" }).ClickAsync();
        await secondTab.GetByRole(AriaRole.Link, new() { Name = "Sign out of your organisation" }).ClickAsync();
        await Expect(secondTab.Locator("h1")).ToHaveTextAsync("Signed out of the provider");

        // The page that was left open notices by itself.
        await Expect(page.Locator("h1")).ToHaveTextAsync("Sign in");
        Assert.Empty(browser.Errors);
    }

    [Theory]
    [InlineData("admin-of-another-issuer", "could not be verified", "another issuer")]
    [InlineData("admin-of-another-client", "could not be verified", "another client")]
    [InlineData("admin-with-expired-token", "could not be verified", "has expired")]
    [InlineData("visitor", "has no role", "lacks the claim")]
    public async Task A_faulty_token_gives_no_session_and_the_log_gives_the_reason_only(
        string user,
        string heading,
        string warning
    )
    {
        using var visitor = new Visitor(fixture.Url);
        fixture.Log.Clear();

        Assert.Contains(heading, await visitor.GetStringAsync(await SignOnAsync(visitor, user)));

        Assert.False(await SeesCalculatorsAsync(visitor));
        var message = Assert.Single(fixture.Log);
        Assert.Contains(warning, message);
        Assert.DoesNotMatch($"{user}|elsewhere|another-client|eyJ|{IdentityProvider.ClientSecret}", message);
    }

    [Theory]
    [InlineData("admin-grace", true, true, "signed in as admin from 127.0.0.1")]
    [InlineData("nurse-mary", true, false, "signed in as clinic from 127.0.0.1")]
    [InlineData("porter-tom", false, false, "was refused for having no role")]
    public async Task The_claim_decides_the_role(string user, bool seesCalculators, bool isAdmin, string audited)
    {
        using var visitor = new Visitor(fixture.Url);
        await SignOnAsync(visitor, user);

        Assert.Equal(seesCalculators, await SeesCalculatorsAsync(visitor));
        Assert.Equal(isAdmin, await visitor.IsAdminAsync());
        Assert.Equal(HttpStatusCode.Unauthorized, (await visitor.GetAsync("api/v1/calculators")).StatusCode);
        var trail = await Server.Get<AuditTrail>().ListAsync();
        var entry = Assert.Single(trail, entry => entry.Actor == $"{user} (single sign-on)");
        Assert.StartsWith(audited, $"{entry.Action} {entry.Subject}");
        Assert.EndsWith($"id-of-{user}", entry.Subject);
    }

    [Theory]
    [InlineData("/prognosis/admin/jobs?page=2", "/prognosis/admin/jobs?page=2")]
    [InlineData("https://elsewhere.invalid", "/prognosis/admin")]
    [InlineData("//elsewhere.invalid", "/prognosis/admin")]
    [InlineData("/\\elsewhere.invalid", "/prognosis/admin")]
    [InlineData("/\t/elsewhere.invalid", "/prognosis/admin")]
    [InlineData("/é", "/prognosis/admin")]
    public async Task The_user_returns_only_to_this_site(string requested, string reached)
    {
        using var visitor = new Visitor(fixture.Url);
        var start = $"{Start}?ReturnUrl={Uri.EscapeDataString(requested)}";

        Assert.Equal(reached, await SignOnAsync(visitor, "admin-returning", start));
    }

    [Fact]
    public async Task Behind_a_proxy_the_request_has_the_public_address_and_uses_the_code_flow_with_PKCE()
    {
        using var visitor = new Visitor(Server.Url);
        visitor.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
        visitor.DefaultRequestHeaders.Add("X-Forwarded-Host", "hospital.invalid");

        var answer = await visitor.GetAsync(Start);

        var query = HttpUtility.ParseQueryString(answer.Headers.Location!.Query);
        Assert.Equal("https://hospital.invalid/prognosis/account/sign-on/callback", query["redirect_uri"]);
        Assert.Equal("code", query["response_type"]);
        Assert.Equal("S256", query["code_challenge_method"]);
        Assert.All(answer.Headers.GetValues("Set-Cookie"), cookie => Assert.Contains("; secure", cookie));
    }

    [Fact]
    public async Task The_providers_answer_works_only_in_the_browser_that_asked_and_only_once()
    {
        using var asker = new Visitor(fixture.Url);
        using var other = new Visitor(fixture.Url);
        var callback = await AskProviderAsync(asker, "admin-careful", Start);

        Assert.EndsWith("problem=Interrupted", await FollowAsync(other, callback));
        Assert.False(await SeesCalculatorsAsync(other));
        Assert.Equal("/prognosis/admin", await FollowAsync(asker, callback));
        Assert.EndsWith("problem=Interrupted", await FollowAsync(asker, callback));
    }

    [Fact]
    public async Task While_the_provider_is_down_sessions_and_local_accounts_work_and_afterwards_it_is_used_again()
    {
        using var signedOn = new Visitor(fixture.Url);
        using var late = new Visitor(fixture.Url);
        using var local = new Visitor(fixture.Url);
        await SignOnAsync(signedOn, "admin-early");
        var callback = await AskProviderAsync(late, "admin-late", Start);
        var password = await Server.Get<AccountStore>().AddAsync("local", Role.Clinic, "tests");

        fixture.Provider.IsDown = true;
        try
        {
            Assert.Contains("is not responding", await late.GetStringAsync(await FollowAsync(late, callback)));

            // The server forgets the discovery document, as it does when it restarts.
            Server.Get<IOptionsMonitorCache<OpenIdConnectOptions>>().Clear();
            Assert.EndsWith("problem=Unreachable", await FollowAsync(late, Start));
            Assert.Contains("You have signed out", await late.GetStringAsync("account/signed-out"));
            Assert.True(await signedOn.IsAdminAsync());
            await local.SignInAsync("local", password);
            Assert.True(await SeesCalculatorsAsync(local));
        }
        finally
        {
            fixture.Provider.IsDown = false;
        }

        await SignOnAsync(late, "admin-late");
        Assert.True(await late.IsAdminAsync());
    }

    [Fact]
    public async Task Signing_out_ends_all_of_a_users_sessions_and_an_admin_can_end_them_too()
    {
        using var here = new Visitor(fixture.Url);
        using var there = new Visitor(fixture.Url);
        using var colleague = new Visitor(fixture.Url);
        await SignOnAsync(here, "admin-leaving");
        await SignOnAsync(there, "admin-leaving");
        await SignOnAsync(colleague, "admin-staying");

        await here.SubmitAsync("account", "sign-out");
        Assert.False(await there.IsAdminAsync());

        await SignOnAsync(there, "admin-leaving");
        Assert.True(await there.IsAdminAsync());
        await Server.Get<SignOnSessions>().EndAsync("admin-leaving (single sign-on)", "tests");
        Assert.False(await there.IsAdminAsync());
        Assert.True(await colleague.IsAdminAsync());
    }

    [Fact]
    public async Task A_session_ends_with_its_time_with_changed_settings_and_with_a_lost_role()
    {
        var sessions = Server.Get<SignOnSessions>();
        var person = new SignOnSessions.Person("expiring", "id-of-expiring", IPAddress.Loopback);
        var user = await sessions.StartAsync(person, Role.Admin);
        Task<bool> IsCurrentAsync(int minutesLater = 0, string clinicValues = "surgery;oncology")
        {
            var values = Server.Get<Settings>().All.AsEnumerable().ToDictionary();
            values["SignOn:ClinicValues"] = clinicValues;
            var clock = new LaterClock(TimeSpan.FromMinutes(minutesLater));
            var anotherServer = new SignOnSessions(
                Server.Get<Database>(),
                Server.Get<AuditTrail>(),
                new(values),
                clock
            );
            return anotherServer.IsCurrentAsync(user);
        }

        Assert.True(await IsCurrentAsync(minutesLater: 7 * 60));
        Assert.False(await IsCurrentAsync(minutesLater: 8 * 60 + 1));
        Assert.False(await IsCurrentAsync(clinicValues: "surgery"));
        await sessions.RefuseAsync(person);
        Assert.False(await IsCurrentAsync());
    }

    [PostgresFact]
    public async Task One_server_finishes_the_sign_on_that_another_started_and_both_know_its_end()
    {
        await using var database = await TestDatabase.OnPostgresAsync();
        await using var first = await TestServer.StartAsync([.. fixture.Settings, .. database.Settings]);
        await using var second = await TestServer.StartAsync([.. fixture.Settings, .. database.Settings]);
        using var visitor = new Visitor(first.Url + SignOnServer.PathBase);

        var callback = await AskProviderAsync(visitor, "admin-balanced", Start);
        await FollowAsync(visitor, callback.Replace(first.Url, second.Url));
        Assert.True(await visitor.IsAdminAsync());

        var sessions = second.Get<SignOnSessions>();
        await sessions.SignOutAsync(Assert.Single(await sessions.ListUsersAsync()));
        Assert.False(await visitor.IsAdminAsync());
    }

    [Fact]
    public async Task There_is_no_set_up_link_when_the_provider_gives_admins()
    {
        using var visitor = new Visitor(fixture.Url);

        Assert.False(await Server.Get<AccountStore>().HasAdminAsync());
        Assert.Null(await Server.Get<SetUpLink>().PathAsync());
        Assert.DoesNotContain("no admin yet", await visitor.GetStringAsync("account/sign-in"));
    }

    private static async Task<bool> SeesCalculatorsAsync(Visitor visitor) =>
        (await visitor.GetAsync("")).IsSuccessStatusCode;

    /// <summary>The address to which the request is redirected.</summary>
    private static async Task<string> FollowAsync(Visitor visitor, string address)
    {
        using var answer = await visitor.GetAsync(address);
        Assert.Equal(HttpStatusCode.Redirect, answer.StatusCode);
        return answer.Headers.Location!.OriginalString;
    }

    /// <summary>The address to which the provider sends the user back.</summary>
    private static async Task<string> AskProviderAsync(Visitor visitor, string user, string start) =>
        await FollowAsync(visitor, $"{await FollowAsync(visitor, start)}&user={user}");

    /// <summary>The path at which the user arrives in the end.</summary>
    private static async Task<string> SignOnAsync(Visitor visitor, string user, string start = Start) =>
        await FollowAsync(visitor, await AskProviderAsync(visitor, user, start));

    private sealed class LaterClock(TimeSpan offset) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + offset;
    }
}
