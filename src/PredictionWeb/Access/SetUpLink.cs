using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>
/// The link that creates the first admin. Any server on the database honours it, for a day and only while there is no
/// admin.
/// </summary>
public sealed class SetUpLink(IDataProtectionProvider protection, AccountStore accounts)
{
    private readonly ITimeLimitedDataProtector protector = protection
        .CreateProtector(nameof(SetUpLink))
        .ToTimeLimitedDataProtector();

    /// <summary>Relative to the site's root; null once there is an admin.</summary>
    public async Task<string?> PathAsync() =>
        await accounts.HasAdminAsync() ? null : "account/set-up?token=" + protector.Protect("", TimeSpan.FromDays(1));

    public async Task<bool> AcceptsAsync(string? token)
    {
        try
        {
            return token is not null && protector.Unprotect(token) == "" && !await accounts.HasAdminAsync();
        }
        catch (Exception error) when (error is CryptographicException or FormatException)
        {
            return false;
        }
    }
}
