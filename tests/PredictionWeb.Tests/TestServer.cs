using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using PredictionWeb.Hosting;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests;

/// <summary>The real server, on a free loopback port and with a data folder of its own.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private readonly Scratch data;
    private AdminClient? admin;

    private TestServer(WebApplication app, Scratch data) =>
        (App, this.data, Client) = (app, data, new() { BaseAddress = new(app.Urls.First()) });

    public WebApplication App { get; }

    /// <summary>An anonymous caller.</summary>
    public HttpClient Client { get; }

    public string Url => App.Urls.First();

    public static async Task<TestServer> StartAsync(params (string Key, string Value)[] settings)
    {
        var data = new Scratch();
        var all = new Dictionary<string, string?>
        {
            ["Urls"] = "http://127.0.0.1:0",
            ["DataDir"] = data.Folder,
            ["Postgres"] = "",
        };
        Array.ForEach(settings, setting => all[setting.Key] = setting.Value);
        return new(await WebApp.StartAsync(new Settings(all)), data);
    }

    public T Get<T>()
        where T : notnull => App.Services.GetRequiredService<T>();

    /// <summary>A caller with an admin key.</summary>
    public async Task<AdminClient> AdminAsync() =>
        admin ??= new(Url, await Get<KeyStore>().AddAsync("tests-" + Names.NewId()[..6], Role.Admin, "tests"));

    /// <summary>Adds an account, and signs the browser in with it.</summary>
    public async Task SignInAsync(IPage page, string name = "ada", Role role = Role.Admin)
    {
        var password = await Get<AccountStore>().AddAsync(name, role, "tests");
        await page.GotoAsync("account/sign-in");
        await page.GetByLabel("User name").FillAsync(name);
        await page.GetByLabel("Password").FillAsync(password);
        await page.GetByRole(AriaRole.Button, new() { Name = "Sign in" }).ClickAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Account", Exact = true }).WaitForAsync();
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        admin?.Dispose();
        await App.StopAsync();
        await App.DisposeAsync();
        data.Dispose();
    }
}
