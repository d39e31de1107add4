using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>
/// Who may reach what. Pages identify a user by a cookie and the API by a key alone, so no other site can make a
/// browser call the API.
/// </summary>
internal static class AccessRules
{
    public const string AdminPolicy = nameof(Role.Admin);

    private const string ByPath = "ByPath";
    private const string SignInPath = "/account/sign-in";

    private static readonly TimeSpan SessionLength = TimeSpan.FromHours(8);

    public static void AddAccess(this IdentityBuilder identity, Settings settings)
    {
        var services = identity.AddSignInManager().AddClaimsPrincipalFactory<RoleClaims>().Services;
        services.AddDataProtection().SetApplicationName(nameof(PredictionWeb)).PersistKeysToDbContext<Tables>();
        services
            .AddAuthentication(ByPath)
            .AddPolicyScheme(ByPath, null, options => options.ForwardDefaultSelector = SchemeFor)
            .AddScheme<AuthenticationSchemeOptions, KeyAuthentication>(KeyAuthentication.Name, null)
            .AddIdentityCookies();
        services.ConfigureApplicationCookie(options =>
        {
            options.Cookie.Name = "predictionweb";
            options.ExpireTimeSpan = SessionLength;
            options.LoginPath = SignInPath;
            options.AccessDeniedPath = SignInPath;
            options.Events.OnValidatePrincipal = ValidateSessionAsync;
        });
        services.AddSignOn(settings.SignOn);
        services.AddAntiforgery(options =>
        {
            options.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
            options.SuppressXFrameOptionsHeader = true;
        });
        services.Configure<SecurityStampValidatorOptions>(options => options.ValidationInterval = TimeSpan.Zero);
        var clinicPolicy = settings.ClinicSignIn
            ? new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build()
            : null;
        services
            .AddAuthorizationBuilder()
            .AddPolicy(AdminPolicy, policy => policy.RequireRole(nameof(Role.Admin)))
            .SetFallbackPolicy(clinicPolicy);
        services.AddCascadingAuthenticationState().AddSingleton<SetUpLink>().AddScoped<CircuitHandler, OpenPageCheck>();
    }

    /// <summary>A page under /admin is guarded by its address, so that none can be left open by oversight.</summary>
    public static void GuardPages(this IEndpointConventionBuilder pages) =>
        pages.Add(endpoint =>
        {
            var route = (endpoint as RouteEndpointBuilder)?.RoutePattern.RawText ?? "";
            var firstSegment = route.Trim('/').Split('/')[0];
            switch (firstSegment.ToLowerInvariant())
            {
                case "admin":
                    endpoint.Metadata.Add(new AuthorizeAttribute(AdminPolicy));
                    break;
                case "status":
                    endpoint.Metadata.Add(new AllowAnonymousAttribute());
                    break;
            }
        });

    /// <summary>The name under which the audit trail records this user.</summary>
    public static string Actor(this ClaimsPrincipal user) =>
        user.IsInRole(nameof(Role.Admin))
            ? user.Identity!.Name!
            : throw new RefusalException("Only an admin may do this. Sign in again.");

    private static string SchemeFor(HttpContext context) =>
        ApiPath.IsApi(context) ? KeyAuthentication.Name : IdentityConstants.ApplicationScheme;

    private static async Task ValidateSessionAsync(CookieValidatePrincipalContext context)
    {
        var user = context.Principal!;
        if (!SignOnSessions.Includes(user))
        {
            await SecurityStampValidator.ValidatePrincipalAsync(context);
            return;
        }

        var sessions = context.HttpContext.RequestServices.GetRequiredService<SignOnSessions>();
        if (!await sessions.IsCurrentAsync(user))
        {
            context.RejectPrincipal();
            await context.HttpContext.SignOutAsync(IdentityConstants.ApplicationScheme);
        }
    }

    private sealed class RoleClaims(UserManager<Account> users, IOptions<IdentityOptions> options)
        : UserClaimsPrincipalFactory<Account>(users, options)
    {
        protected override async Task<ClaimsIdentity> GenerateClaimsAsync(Account user)
        {
            var identity = await base.GenerateClaimsAsync(user);
            identity.AddClaim(new(ClaimTypes.Role, user.Role.ToString()));
            return identity;
        }
    }
}
