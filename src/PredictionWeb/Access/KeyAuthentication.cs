using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Options;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>Identifies a caller by <c>Authorization: Bearer KEY</c>.</summary>
public sealed class KeyAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    KeyStore keys,
    Settings settings
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string Name = "Bearer";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // An open route does not look at the key, and so does not need the database.
        var isAdminRoute = Context.GetEndpoint()?.Metadata.GetMetadata<IAuthorizeData>() is not null;
        var needsKey = isAdminRoute || settings.ClinicSignIn;
        var secret = needsKey ? ReadSecret() : null;
        var key = secret is null ? null : await keys.FindAsync(secret);
        if (key is null)
        {
            return AuthenticateResult.NoResult();
        }

        Claim[] claims = [new(ClaimTypes.Name, $"key {key.Name}"), new(ClaimTypes.Role, key.Role.ToString())];
        var caller = new ClaimsPrincipal(new ClaimsIdentity(claims, Name));
        return AuthenticateResult.Success(new AuthenticationTicket(caller, Name));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        var cause = ReadSecret() is null
            ? "This route needs a key, sent as 'Authorization: Bearer KEY'."
            : "This key is unknown, or has been revoked.";
        return Problems
            .Of(StatusCodes.Status401Unauthorized, cause + " 'predictionweb keys add NAME' makes one.", "Authorization")
            .ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties)
    {
        const string message = "This key opens the clinic's routes only. Use an admin key.";
        return Problems.Of(StatusCodes.Status403Forbidden, message, "Authorization").ExecuteAsync(Context);
    }

    private string? ReadSecret()
    {
        var headers = Request.Headers.Authorization;
        var header = headers.Count == 1 ? headers.ToString() : "";
        var isBearer = header.StartsWith(Name + " ", StringComparison.OrdinalIgnoreCase);
        return isBearer ? header[Name.Length..].Trim() : null;
    }
}
