using System.Net.Sockets;
using System.Security.Authentication;
using Microsoft.AspNetCore.Authentication;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace PredictionWeb.Access;

/// <summary>Why a sign-on gave no session, as the user is told it.</summary>
internal enum SignOnProblem
{
    Interrupted,
    NoRole,
    Denied,
    Unreachable,
    NotAccepted,
}

/// <summary>
/// A problem, with the warning to log if the operator may have to act. No warning uses an exception's message, which
/// may quote a token or a claim.
/// </summary>
internal sealed record SignOnFailure(SignOnProblem Problem, string? Warning = null)
{
    private static readonly string IssuerSetting = SignOnSettings.NameOf(nameof(SignOnSettings.Issuer));
    private static readonly string ClientSetting = SignOnSettings.NameOf(nameof(SignOnSettings.ClientId));
    private static readonly string SecretSetting = SignOnSettings.NameOf(nameof(SignOnSettings.ClientSecret));
    private static readonly string ScopesSetting = SignOnSettings.NameOf(nameof(SignOnSettings.Scopes));
    private static readonly string RoleSetting = SignOnSettings.NameOf(nameof(SignOnSettings.RoleClaim));

    public static SignOnFailure WithoutRole(bool hasRoleClaim)
    {
        var missingClaim =
            $"A user's ID token lacks the claim that {RoleSetting} names. "
            + "If this user should have a role, make the provider put that claim in the ID token.";
        return new(SignOnProblem.NoRole, hasRoleClaim ? null : missingClaim);
    }

    public static SignOnFailure From(Exception? error) =>
        error switch
        {
            // The answer belongs to no sign-on that this browser has started. Any caller can cause that.
            null or AuthenticationFailureException => new(SignOnProblem.Interrupted),
            SecurityTokenInvalidIssuerException => NotAccepted(
                $"The ID token is from another issuer. Make {IssuerSetting} the issuer that the provider's "
                    + "discovery document gives."
            ),
            SecurityTokenExpiredException or SecurityTokenNotYetValidException => NotAccepted(
                "The ID token has expired, or is not valid yet. Check the clocks of this server and of the provider."
            ),
            SecurityTokenInvalidAudienceException => NotAccepted(
                $"The ID token is for another client. Check {ClientSetting}."
            ),
            SecurityTokenInvalidSignatureException => NotAccepted(
                "The ID token is not signed by a key that the provider publishes. Check the provider's signing keys."
            ),
            OpenIdConnectProtocolException => NotAccepted(DescribeRefusal(error.Data["error"] as string)),
            InvalidOperationException or HttpRequestException or IOException or OperationCanceledException => new(
                SignOnProblem.Unreachable,
                DescribeOutage(error.GetBaseException())
            ),
            _ => NotAccepted($"The provider's answer is not valid ({error.GetType().Name})."),
        };

    private static SignOnFailure NotAccepted(string warning) => new(SignOnProblem.NotAccepted, warning);

    /// <summary>The code can come from the browser's address, so only the standard ones are recognised.</summary>
    private static string DescribeRefusal(string? errorCode) =>
        errorCode switch
        {
            "invalid_client" or "unauthorized_client" =>
                $"The provider does not accept this client. Check {ClientSetting} and {SecretSetting}, "
                    + "which may have expired.",
            "invalid_scope" => $"The provider does not accept a scope. Check {ScopesSetting}.",
            "invalid_grant" => "The provider refused the authorization code, which may have expired or been used.",
            _ => "The provider refused the request, or its answer is not valid. See the provider's log.",
        };

    private static string DescribeOutage(Exception cause) =>
        cause switch
        {
            AuthenticationException =>
                "No TLS connection to the provider could be made. Check that this server trusts its certificate.",
            SocketException socket =>
                $"The provider cannot be reached ({socket.SocketErrorCode}). Check {IssuerSetting} and the network.",
            _ => $"The provider gives no usable answer. Check that it is running, and check {IssuerSetting}.",
        };
}
