using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>Knows a caller by <c>Authorization: Bearer KEY</c>.</summary>
public sealed class KeyAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    KeyStore keys,
    Settings settings
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string Name = "Bearer";

    private string? Secret =>
        Request.Headers.Authorization is [{ } header]
        && header.StartsWith(Name + " ", StringComparison.OrdinalIgnoreCase)
            ? header[Name.Length..].Trim()
            : null;

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // An open route does not look at the key, and so does not need the database.
        var guarded =
            settings.ClinicSignIn
            || Context.GetEndpoint()?.Metadata.GetMetadata<Microsoft.AspNetCore.Authorization.IAuthorizeData>()
                is not null;
        return guarded && Secret is { } secret && await keys.FindAsync(secret) is { } key
            ? AuthenticateResult.Success(
                new(
                    new(
                        new ClaimsIdentity(
                            [new(ClaimTypes.Name, $"key {key.Name}"), new(ClaimTypes.Role, key.Role.ToString())],
                            Name
                        )
                    ),
                    Name
                )
            )
            : AuthenticateResult.NoResult();
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        var cause = Secret is null
            ? "This route needs a key, sent as 'Authorization: Bearer KEY'."
            : "This key is unknown, or has been revoked.";
        return Problems
            .Of(StatusCodes.Status401Unauthorized, cause + " 'predictionweb keys add NAME' makes one.", "Authorization")
            .ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        Problems
            .Of(
                StatusCodes.Status403Forbidden,
                "This key opens the clinic's routes only. Use an admin key.",
                "Authorization"
            )
            .ExecuteAsync(Context);
}
