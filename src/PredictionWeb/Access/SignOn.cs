using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace PredictionWeb.Access;

/// <summary>
/// Single sign-on by OpenID Connect, in the authorization code flow with PKCE. The browser reaches the provider by
/// links and never by a form, because the content security policy lets a form lead only to this site.
/// </summary>
internal static class SignOn
{
    public const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;
    public const string StartPath = "account/sign-on";
    public const string CallbackPath = "account/sign-on/callback";

    private static readonly TimeSpan ProviderTimeout = TimeSpan.FromSeconds(15);

    public static void AddSignOn(this IServiceCollection services, SignOnSettings? settings)
    {
        // This also refuses the sessions that remain after single sign-on has been turned off.
        services.AddSingleton<SignOnSessions>();
        if (settings is null)
        {
            return;
        }

        services.AddSingleton(settings).AddSingleton<SignOnEvents>();
        services.AddAuthentication().AddOpenIdConnect(Scheme, options => Configure(options, settings));

        // The handler's messages can quote tokens and claims. SignOnEvents logs each failure without them.
        services.AddLogging(logging => logging.AddFilter(typeof(OpenIdConnectHandler).FullName, LogLevel.None));
    }

    public static void MapSignOn(this WebApplication app)
    {
        if (app.Services.GetService<SignOnEvents>() is { } events)
        {
            app.MapGet(StartPath, events.StartAsync).AllowAnonymous().ExcludeFromDescription();
        }
    }

    /// <summary>The provider's own sign-out page; null if it has none, or cannot be reached.</summary>
    public static async Task<string?> ProviderSignOutAddressAsync(HttpContext context)
    {
        var options = context.RequestServices.GetRequiredService<IOptionsMonitor<OpenIdConnectOptions>>().Get(Scheme);
        try
        {
            var provider = await options.ConfigurationManager!.GetConfigurationAsync(context.RequestAborted);
            var request = new OpenIdConnectMessage
            {
                IssuerAddress = provider.EndSessionEndpoint ?? "",
                ClientId = options.ClientId,
                EnableTelemetryParameters = false,
            };
            return request.IssuerAddress.Length == 0 ? null : request.CreateLogoutRequestUrl();
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private static void Configure(OpenIdConnectOptions options, SignOnSettings settings)
    {
        options.Authority = settings.Issuer;
        options.RequireHttpsMetadata = new Uri(settings.Issuer).Scheme == Uri.UriSchemeHttps;
        options.ClientId = settings.ClientId;
        options.ClientSecret = settings.ClientSecret;
        options.ResponseType = OpenIdConnectResponseType.Code;
        options.UsePkce = true;
        options.CallbackPath = "/" + CallbackPath;
        options.SignInScheme = IdentityConstants.ApplicationScheme;
        options.EventsType = typeof(SignOnEvents);
        options.BackchannelTimeout = ProviderTimeout;
        options.MapInboundClaims = false;
        options.DisableTelemetry = true;
        options.TokenValidationParameters.IssuerValidator = (issuer, _, _) => RequireIssuer(issuer, settings);
        foreach (var scope in settings.Scopes)
        {
            options.Scope.Add(scope);
        }

        // Otherwise a link on any other site could sign a user out.
        options.RemoteSignOutPath = PathString.Empty;
        options.SignedOutCallbackPath = PathString.Empty;

        // The provider answers by a redirect and not by a form, so no cookie needs SameSite=None.
        options.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in new[] { options.CorrelationCookie, options.NonceCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }
    }

    /// <summary>By itself, the handler accepts whichever issuer the discovery document names.</summary>
    private static string RequireIssuer(string? issuer, SignOnSettings settings) =>
        issuer?.TrimEnd('/') == settings.Issuer ? issuer : throw new SecurityTokenInvalidIssuerException();
}
