using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>
/// The link that creates the first admin. Any server on the database honours it, for a day and only while there is no
/// admin.
/// </summary>
public sealed class SetUpLink(IDataProtectionProvider protection, AccountStore accounts, Settings settings)
{
    private readonly ITimeLimitedDataProtector protector = protection
        .CreateProtector(nameof(SetUpLink))
        .ToTimeLimitedDataProtector();

    /// <summary>
    /// Where admins come from single sign-on, there may never be a local one. Every start would then print a link that
    /// makes an admin without the provider.
    /// </summary>
    public async Task<bool> IsNeededAsync()
    {
        var providerGivesAdmins = settings.SignOn is { AdminValues.Length: > 0 };
        return !providerGivesAdmins && !await accounts.HasAdminAsync();
    }

    /// <summary>Relative to the site's root; null if no link is needed.</summary>
    public async Task<string?> PathAsync() =>
        await IsNeededAsync() ? "account/set-up?token=" + protector.Protect("", TimeSpan.FromDays(1)) : null;

    public async Task<bool> AcceptsAsync(string? token)
    {
        try
        {
            return token is not null && protector.Unprotect(token) == "" && await IsNeededAsync();
        }
        catch (Exception error) when (error is CryptographicException or FormatException)
        {
            return false;
        }
    }
}
