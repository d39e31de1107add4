using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Tokens;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using OpenIddict.Server.AspNetCore;
using static OpenIddict.Abstractions.OpenIddictConstants;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PredictionWeb.Tests.Access;

/// <summary>
/// An OpenID Connect provider on loopback: OpenIddict without a database. It demands PKCE and the client's secret, and
/// signs in whoever types a name. The name's first word chooses the user's groups, or a fault in the ID token.
/// </summary>
internal sealed class IdentityProvider : IAsyncDisposable
{
    public const string ClientId = "predictionweb";
    public const string ClientSecret = "the-secret-of-the-tests";
    public const string AdminGroup = "CN=Prognosis admins,DC=example";
    public const string ClinicGroup = "oncology";

    private readonly WebApplication app;

    public IdentityProvider()
    {
        // To a browser, another loopback address is another site, as a real provider is. macOS has only one.
        var address = OperatingSystem.IsMacOS() ? "127.0.0.1" : "127.0.0.2";
        var builder = WebApplication.CreateSlimBuilder(["--hostBuilder:reloadConfigOnChange=false"]);
        builder.WebHost.UseUrls($"http://{address}:0");
        builder.Logging.ClearProviders();
        builder.Services.AddDataProtection().UseEphemeralDataProtectionProvider();
        builder.Services.AddOpenIddict().AddServer(Configure);
        app = builder.Build();
        app.Use((context, next) => IsDown ? DropAsync(context) : next(context));
        app.UseAuthentication();
        app.MapGet("/authorize", Authorize);
        app.MapGet("/sign-out", () => Results.Content("<h1>Signed out of the provider</h1>", "text/html"));
    }

    public string Url => app.Urls.First();

    public bool IsDown { get; set; }

    /// <summary>The first request generates the keys, which can take longer than the server would wait.</summary>
    public async Task StartAsync()
    {
        await app.StartAsync();
        using var client = new HttpClient { Timeout = Eventually.Patience };
        await client.GetStringAsync($"{Url}/.well-known/openid-configuration");
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static Task DropAsync(HttpContext context)
    {
        context.Abort();
        return Task.CompletedTask;
    }

    private static void Configure(OpenIddictServerBuilder server)
    {
        server.EnableDegradedMode();
        server.AllowAuthorizationCodeFlow().RequireProofKeyForCodeExchange();
        server.SetAuthorizationEndpointUris("authorize").SetTokenEndpointUris("token");
        server.SetEndSessionEndpointUris("sign-out");
        server.RegisterScopes(Scopes.Profile);
        server.AddEphemeralEncryptionKey(SecurityAlgorithms.Aes256KW).AddEphemeralSigningKey();
        var host = server.UseAspNetCore().DisableTransportSecurityRequirement();
        host.EnableAuthorizationEndpointPassthrough().EnableEndSessionEndpointPassthrough();

        server.AddEventHandler<ValidateAuthorizationRequestContext>(step => step.UseInlineHandler(_ => default));
        server.AddEventHandler<ValidateEndSessionRequestContext>(step => step.UseInlineHandler(_ => default));
        server.AddEventHandler<ValidateTokenRequestContext>(step => step.UseInlineHandler(CheckClient));
        var afterPreparing = OpenIddictServerHandlers.PrepareIdentityTokenPrincipal.Descriptor.Order + 1;
        server.AddEventHandler<ProcessSignInContext>(step => step.UseInlineHandler(AddFault).SetOrder(afterPreparing));
    }

    private static ValueTask CheckClient(ValidateTokenRequestContext context)
    {
        if (context.Request.ClientId != ClientId || context.Request.ClientSecret != ClientSecret)
        {
            context.Reject(Errors.InvalidClient);
        }

        return default;
    }

    private static ValueTask AddFault(ProcessSignInContext context)
    {
        var token = context.IdentityTokenPrincipal;
        switch (token?.GetClaim(Claims.PreferredUsername))
        {
            case "admin-of-another-issuer":
                token.SetClaim(Claims.Private.Issuer, "https://elsewhere.invalid/");
                break;
            case "admin-of-another-client":
                token.SetAudiences("another-client");
                break;
            case "admin-with-expired-token":
                token.SetCreationDate(DateTimeOffset.UtcNow.AddHours(-2));
                token.SetExpirationDate(DateTimeOffset.UtcNow.AddHours(-1));
                break;
        }

        return default;
    }

    private static IResult Authorize(HttpRequest request, string? user)
    {
        if (user is null)
        {
            return SignInForm(request);
        }

        var identity = new ClaimsIdentity("password");
        identity.SetClaim(Claims.Subject, "id-of-" + user);
        identity.SetClaim(Claims.PreferredUsername, user);
        identity.SetClaims("groups", [.. GroupsOf(user)]);
        identity.SetScopes(Scopes.OpenId, Scopes.Profile);
        identity.SetDestinations(_ => [Destinations.IdentityToken]);
        return Results.SignIn(new(identity), null, OpenIddictServerAspNetCoreDefaults.AuthenticationScheme);
    }

    private static string[] GroupsOf(string user) =>
        user.Split('-')[0] switch
        {
            "admin" => [ClinicGroup, AdminGroup],
            "nurse" => ["staff", ClinicGroup],
            "porter" => ["staff", "Admin"],
            _ => [],
        };

    private static IResult SignInForm(HttpRequest request)
    {
        var fields = request.Query.Select(field =>
            $"""<input type="hidden" name="{field.Key}" value="{WebUtility.HtmlEncode(field.Value)}">"""
        );
        var page = $"""
            <link rel="icon" href="data:,">
            <form>{string.Concat(fields)}<label>Staff name <input name="user"></label><button>Continue</button></form>
            """;
        return Results.Content(page, "text/html");
    }
}
