using System.Net;
using Microsoft.EntityFrameworkCore;
using PredictionWeb.Access;
using PredictionWeb.Inference;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Admin;

public class AccountTests(AdminServer fixture) : IClassFixture<AdminServer>
{
    private AccountStore Accounts => fixture.Server.Get<AccountStore>();

    [Fact]
    public async Task The_set_up_link_works_once_and_nothing_else_does()
    {
        await using var server = await TestServer.StartAsync();
        var link = (await server.Get<SetUpLink>().PathAsync())!;
        using Visitor first = new(server.Url),
            late = new(server.Url);
        static (string, string)[] Fields(string name, string password, string? again = null) =>
            [("UserName", name), ("Password", password), ("Again", again ?? password)];
        async Task<string> Refusal((string, string)[] fields) =>
            await (await first.SubmitAsync(link, "set-up", fields)).Content.ReadAsStringAsync();
        var token = System
            .Text.RegularExpressions.Regex.Match(await late.GetStringAsync(link), "Token\" value=\"([^\"]+)")
            .Groups[1]
            .Value;
        Task<HttpResponseMessage> PostLate(string path) =>
            late.PostAsync(
                path,
                new FormUrlEncodedContent(
                    Fields("late", Visitor.Password)
                        .Append(("_handler", "set-up"))
                        .Append(("__RequestVerificationToken", token))
                        .ToDictionary()
                )
            );

        Assert.Equal(HttpStatusCode.Forbidden, (await PostLate("account/set-up")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await PostLate(link[..^8])).StatusCode);
        Assert.Contains("at least 12 characters", await Refusal(Fields("ada", "short")));
        Assert.Contains(
            "two passwords differ",
            await Refusal(Fields("ada", Visitor.Password, "another long password"))
        );
        Assert.Empty(await server.Get<AccountStore>().ListAsync());

        await first.SubmitAsync(link, "set-up", Fields("ada", Visitor.Password));
        Assert.True(await first.IsAdminAsync());
        Assert.Equal(HttpStatusCode.Forbidden, (await PostLate(link)).StatusCode);
        await Assert.ThrowsAsync<RefusalException>(() =>
            server.Get<AccountStore>().AddFirstAdminAsync("racing", Visitor.Password)
        );
        Assert.Contains(
            "only admin",
            (
                await Assert.ThrowsAsync<RefusalException>(() => server.Get<AccountStore>().RemoveAsync("ada", "tests"))
            ).Message
        );
        Assert.Equal("ada", Assert.Single(await server.Get<AccountStore>().ListAsync()).UserName);
        Assert.Null(await server.Get<SetUpLink>().PathAsync());
    }

    [Fact]
    public async Task Wrong_passwords_lock_an_account_and_the_command_line_resets_it()
    {
        var password = await Accounts.AddAsync("forgetful", Role.Admin, "tests");
        using Visitor earlier = new(fixture.Server.Url),
            visitor = new(fixture.Server.Url);
        await earlier.SignInAsync("Forgetful", password);
        Assert.True(await earlier.IsAdminAsync());
        for (var attempt = 0; attempt < AccountStore.MostFailures; attempt++)
        {
            await visitor.SignInAsync("forgetful", "not the password");
        }

        Assert.Contains("locked", await (await visitor.SignInAsync("forgetful", password)).Content.ReadAsStringAsync());
        Assert.False(await visitor.IsAdminAsync());

        var reset = await Cli.RunAsync(
            "accounts",
            "reset",
            "forgetful",
            "--data-dir",
            fixture.Server.Get<Settings>().DataDir
        );
        await visitor.SignInAsync("forgetful", reset.Out.Trim());
        Assert.True(await visitor.IsAdminAsync());
        Assert.False(await earlier.IsAdminAsync());
        Assert.Single(await fixture.Server.Get<AuditTrail>().ListAsync(), entry =>
            entry is { Actor: "forgetful", Action: "was locked out" }
        );
    }

    [Fact]
    public async Task A_changed_password_ends_the_other_sessions_and_signing_out_ends_them_all()
    {
        var password = await Accounts.AddAsync("careful", Role.Admin, "tests");
        using Visitor here = new(fixture.Server.Url),
            there = new(fixture.Server.Url);
        await here.SignInAsync("careful", password);
        await there.SignInAsync("careful", password);
        async Task<string> Change(string current) =>
            await (
                await here.SubmitAsync(
                    "account",
                    "password",
                    ("Current", current),
                    ("Password", Visitor.Password),
                    ("Again", Visitor.Password)
                )
            ).Content.ReadAsStringAsync();

        Assert.Contains("current password is not right", await Change("a guess"));
        Assert.Contains("Your password is changed", await Change(password));
        Assert.Equal((true, false), (await here.IsAdminAsync(), await there.IsAdminAsync()));

        await there.SignInAsync("careful", Visitor.Password);
        Assert.True(await there.IsAdminAsync());
        await here.SubmitAsync("account", "sign-out");
        Assert.Equal((false, false), (await here.IsAdminAsync(), await there.IsAdminAsync()));
    }

    [Fact]
    public async Task Signing_in_needs_the_form_and_returns_only_to_this_site()
    {
        var password = await Accounts.AddAsync("wary", Role.Admin, "tests");
        using var visitor = new Visitor(fixture.Server.Url);
        var fields = new Dictionary<string, string>
        {
            ["_handler"] = "sign-in",
            ["UserName"] = "wary",
            ["Password"] = password,
        };
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await visitor.PostAsync("account/sign-in", new FormUrlEncodedContent(fields))).StatusCode
        );
        Assert.False(await visitor.IsAdminAsync());

        foreach (
            var (asked, reached) in new[]
            {
                ("/admin/jobs", "/admin/jobs"),
                ("//elsewhere.invalid", "/admin"),
                ("https://elsewhere.invalid", "/admin"),
                ("/\\elsewhere.invalid", "/admin"),
            }
        )
        {
            Assert.Equal(
                fixture.Server.Url + reached,
                (
                    await visitor.SignInAsync("wary", password, "?ReturnUrl=" + Uri.EscapeDataString(asked))
                ).Headers.Location!.ToString()
            );
        }
    }

    [Fact]
    public async Task A_key_from_the_command_line_is_stored_hashed_and_can_be_revoked()
    {
        string[] folder = ["--data-dir", fixture.Server.Get<Settings>().DataDir];
        var added = await Cli.RunAsync(["keys", "add", "registry", .. folder]);
        using var client = new AdminClient(fixture.Server.Url, added.Out.Trim());

        Assert.Matches(@"^pw_[0-9a-f]{64}\r?\n$", added.Out);
        await client.GetJsonAsync("cohorts");
        await using var tables = fixture.Server.Get<Database>().Open();
        Assert.DoesNotContain(
            added.Out.Trim()[3..],
            System.Text.Json.JsonSerializer.Serialize(await tables.ApiKeys.ToListAsync())
        );
        Assert.Contains("registry", (await Cli.RunAsync(["keys", "list", .. folder])).Out);
        (await Cli.RunAsync(["keys", "add", "registry", .. folder])).AssertRefuses("already a key");

        Assert.Equal(0, (await Cli.RunAsync(["keys", "revoke", "registry", .. folder])).Status);
        await Eventually.GetAsync(
            () => client.GetAsync("cohorts"),
            answer => answer.StatusCode == HttpStatusCode.Unauthorized
        );
    }
}
