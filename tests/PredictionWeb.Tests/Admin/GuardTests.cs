using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests.Admin;

/// <summary>Every endpoint that the server has is called. A new one is expected to be an admin's unless it is listed here.</summary>
public partial class GuardTests
{
    private static readonly string[] Anyones =
    [
        "/healthz",
        "/account/sign-in",
        "/account/set-up",
        "/account/not-signed-in",
        "/account/signed-out",
        "/status/{Code:int}",
    ];

    private static readonly string[] Clinics =
    [
        "/",
        "/calculators/{Name}",
        "/calculators/{Name}/about",
        "/calculators/{Name}/batch",
        "/api/v1/calculators",
        "/api/v1/calculators/{name}",
        "/api/v1/calculators/{name}/predictions",
        "/api/v1/calculators/{name}/batch",
        "/_blazor",
        "/_blazor/negotiate",
        "/_blazor/disconnect",
        "/_blazor/initializers",
        "/_framework/opaque-redirect",
    ];

    [Fact]
    public async Task Every_admin_endpoint_refuses_the_anonymous_the_clinic_and_revoked_keys()
    {
        await using var server = await TestServer.StartAsync();
        var keys = server.Get<KeyStore>();
        using var anonymous = new Visitor(server.Url);
        using var revoked = WithKey(server, await keys.AddAsync("old", Role.Admin, "tests"));
        using var clinic = WithKey(server, await keys.AddAsync("ward", Role.Clinic, "tests"));
        using var admin = new Visitor(server.Url);
        await clinic.SignInAsync("nurse", await server.Get<AccountStore>().AddAsync("nurse", Role.Clinic, "tests"));
        await admin.SignInAsync("ada", await server.Get<AccountStore>().AddAsync("ada", Role.Admin, "tests"));
        Assert.True((await revoked.GetAsync("api/v1/cohorts")).IsSuccessStatusCode);
        await keys.RevokeAsync("old", "tests");

        var guarded = Endpoints(server).FindAll(endpoint => !Anyones.Concat(Clinics).Contains(endpoint.Pattern));
        Assert.Contains(("GET", "/api/v1/calculators/{name}/versions/{n:int}"), guarded);
        Assert.Contains(("GET", "/admin/calculators/{Name}/versions/{Number:int}"), guarded);
        foreach (var (method, pattern) in guarded)
        {
            var isApi = pattern.StartsWith("/api", StringComparison.Ordinal);
            Assert.True(
                await IsRefusedAsync(anonymous, method, pattern) && await IsRefusedAsync(revoked, method, pattern),
                $"{method} {pattern} is open."
            );
            Assert.True(
                pattern == "/account" || await IsRefusedAsync(clinic, method, pattern),
                $"{method} {pattern} is open to the clinic."
            );

            // A cookie opens every page and no route, so another site cannot make an admin's browser call one.
            Assert.True(
                await IsRefusedAsync(admin, method, pattern) == isApi,
                $"{method} {pattern} treats an admin's cookie wrongly."
            );
        }
    }

    [Fact]
    public async Task With_clinic_sign_in_only_signing_in_is_open()
    {
        await using var server = await TestServer.StartAsync(("ClinicSignIn", "true"));
        using var anonymous = new Visitor(server.Url);
        using var clinic = WithKey(server, await server.Get<KeyStore>().AddAsync("ward", Role.Clinic, "tests"));
        await clinic.SignInAsync("nurse", await server.Get<AccountStore>().AddAsync("nurse", Role.Clinic, "tests"));

        foreach (var (method, pattern) in Endpoints(server).Where(endpoint => !Anyones.Contains(endpoint.Pattern)))
        {
            Assert.True(await IsRefusedAsync(anonymous, method, pattern), $"{method} {pattern} is open.");
        }

        foreach (var path in new[] { "healthz", "account/sign-in", "css/site.css" })
        {
            Assert.NotEmpty(await anonymous.GetStringAsync(path));
        }

        Assert.Contains("esophageal", await clinic.GetStringAsync("calculators/esophageal"));
        Assert.Contains("esophageal", await clinic.GetStringAsync("api/v1/calculators"));
    }

    private static Visitor WithKey(TestServer server, string key) =>
        new(server.Url) { DefaultRequestHeaders = { Authorization = new("Bearer", key) } };

    private static List<(string Method, string Pattern)> Endpoints(TestServer server) =>
        [
            .. from endpoint in server.Get<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>()
            where endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null
            from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"]
            select (method, "/" + endpoint.RoutePattern.RawText!.Trim('/')),
        ];

    private static async Task<bool> IsRefusedAsync(Visitor visitor, string method, string pattern)
    {
        var path = Parameter()
            .Replace(pattern, parameter =>
                parameter.Value.Contains(":int", StringComparison.Ordinal) ? "1" : "esophageal"
            );
        using var response = await visitor.SendAsync(new(new(method), path));
        return response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
            || (
                response.StatusCode == HttpStatusCode.Redirect
                && response.Headers.Location!.AbsolutePath == "/account/sign-in"
            );
    }

    [GeneratedRegex(@"\{[^}]+\}")]
    private static partial Regex Parameter();
}
