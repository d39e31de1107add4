using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;

namespace PredictionWeb.Access;

/// <summary>The steps of one sign-on: to the provider, and back with a session or with the reason for none.</summary>
internal sealed class SignOnEvents(SignOnSettings settings, SignOnSessions sessions, ILogger<SignOnEvents> log)
    : OpenIdConnectEvents
{
    private const string SubjectClaim = "sub";
    private const string EmailClaim = "email";
    private const string RequestedPathKey = "requestedPath";

    /// <summary>With <paramref name="anotherAccount"/>, the provider asks again who the user is.</summary>
    public async Task StartAsync(HttpContext context, string? returnUrl, bool anotherAccount = false)
    {
        var properties = new OpenIdConnectChallengeProperties
        {
            RedirectUri = context.Request.PathBase.Add("/"),
            Prompt = anotherAccount ? "login" : null,
        };
        properties.SetString(RequestedPathKey, returnUrl);
        try
        {
            await context.ChallengeAsync(SignOn.Scheme, properties);
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            Refuse(context, SignOnFailure.From(error));
        }
    }

    /// <summary>Replaces the provider's claims, so that the cookie holds none but the name and the role.</summary>
    public override async Task TicketReceived(TicketReceivedContext context)
    {
        var claims = context.Principal!;
        var request = context.Request;
        var subject = claims.FindFirstValue(SubjectClaim) ?? "";
        var person = new SignOnSessions.Person(
            Name: NameIn(claims) ?? subject,
            Subject: subject,
            Address: context.HttpContext.Connection.RemoteIpAddress
        );
        var roleValues = claims.FindAll(settings.RoleClaim).Select(claim => claim.Value).ToList();
        if (settings.RoleFor(roleValues) is not { } role)
        {
            await sessions.RefuseAsync(person);
            Refuse(context.HttpContext, SignOnFailure.WithoutRole(hasRoleClaim: roleValues.Count > 0));
            context.HandleResponse();
            return;
        }

        context.ReturnUri = ReturnPath.For(context.Properties!.GetString(RequestedPathKey), role, request.PathBase);
        context.Principal = await sessions.StartAsync(person, role);
        context.Properties = new() { ExpiresUtc = DateTimeOffset.UtcNow + sessions.Length, AllowRefresh = false };
    }

    public override Task RemoteFailure(RemoteFailureContext context)
    {
        Refuse(context.HttpContext, SignOnFailure.From(context.Failure));
        context.HandleResponse();
        return Task.CompletedTask;
    }

    public override Task AccessDenied(AccessDeniedContext context)
    {
        Refuse(context.HttpContext, new(SignOnProblem.Denied));
        context.HandleResponse();
        return Task.CompletedTask;
    }

    private string? NameIn(ClaimsPrincipal claims)
    {
        string?[] names = [claims.FindFirstValue(settings.NameClaim), claims.FindFirstValue(EmailClaim)];
        return names.FirstOrDefault(name => !string.IsNullOrWhiteSpace(name));
    }

    private void Refuse(HttpContext context, SignOnFailure failure)
    {
        if (failure.Warning is not null)
        {
            log.LogWarning($"Single sign-on failed. {failure.Warning}");
        }

        context.Response.Redirect($"{context.Request.PathBase}/account/not-signed-in?problem={failure.Problem}");
    }
}
