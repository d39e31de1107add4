using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>Who may reach what. Pages know a user by a cookie and the API by a key alone, so no other site can make a browser call the API.</summary>
internal static class AccessRules
{
    public const string AdminPolicy = nameof(Role.Admin);

    private const string ByPath = "ByPath";

    public static void AddAccess(this IdentityBuilder identity, Settings settings)
    {
        var services = identity.AddSignInManager().AddClaimsPrincipalFactory<RoleClaims>().Services;
        services.AddDataProtection().SetApplicationName(nameof(PredictionWeb)).PersistKeysToDbContext<Tables>();
        services
            .AddAuthentication(ByPath)
            .AddPolicyScheme(ByPath, null, options =>
                options.ForwardDefaultSelector = context =>
                    ApiPath.IsApi(context) ? KeyAuthentication.Name : IdentityConstants.ApplicationScheme
            )
            .AddScheme<AuthenticationSchemeOptions, KeyAuthentication>(KeyAuthentication.Name, null)
            .AddIdentityCookies();
        services.ConfigureApplicationCookie(options =>
        {
            (options.Cookie.Name, options.ExpireTimeSpan) = ("predictionweb", TimeSpan.FromHours(8));
            (options.LoginPath, options.AccessDeniedPath) = ("/account/sign-in", "/account/sign-in");
        });
        services.AddAntiforgery(options =>
            (options.Cookie.SecurePolicy, options.SuppressXFrameOptionsHeader) = (
                CookieSecurePolicy.SameAsRequest,
                true
            )
        );
        services.Configure<SecurityStampValidatorOptions>(options => options.ValidationInterval = TimeSpan.Zero);
        services
            .AddAuthorizationBuilder()
            .AddPolicy(AdminPolicy, policy => policy.RequireRole(nameof(Role.Admin)))
            .SetFallbackPolicy(
                settings.ClinicSignIn ? new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build() : null
            );
        services.AddCascadingAuthenticationState().AddSingleton<SetUpLink>().AddScoped<CircuitHandler, OpenPageCheck>();
    }

    /// <summary>A page under /admin is guarded by its address, so that none can be left open by oversight.</summary>
    public static void GuardPages(this IEndpointConventionBuilder pages) =>
        pages.Add(endpoint =>
        {
            switch (
                (endpoint as RouteEndpointBuilder)?.RoutePattern.RawText?.Trim('/').Split('/')[0].ToLowerInvariant()
            )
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
