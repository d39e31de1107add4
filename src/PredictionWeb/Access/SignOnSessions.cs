using System.Globalization;
using System.Net;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>
/// The sessions of single sign-on. Their users have no account here, so the audit trail, which all servers share, is
/// the record: a session is a recent entry "signed in" that no later entry has ended.
/// </summary>
public sealed class SignOnSessions(Database database, AuditTrail audit, Settings settings, TimeProvider clock)
{
    /// <summary>A local user name has no spaces, so the audit trail cannot confuse the two kinds of user.</summary>
    private const string NameSuffix = " (single sign-on)";

    private const string EntryClaim = "sign-on-entry";
    private const string RulesClaim = "sign-on-rules";

    private const string SignedIn = "signed in";
    private const string SignedOut = "signed out";
    private const string WasRefused = "was refused";
    private const string EndedSessions = "ended the sessions of";

    private readonly string rules = Fingerprint(settings.SignOn);

    public TimeSpan Length => TimeSpan.FromMinutes(settings.SignOn?.SessionMinutes ?? 0);

    public static bool Includes(ClaimsPrincipal user) => user.HasClaim(claim => claim.Type == EntryClaim);

    public async Task<ClaimsPrincipal> StartAsync(Person person, Role role)
    {
        await using var tables = database.Open();
        var details = $"as {role.ToString().ToLowerInvariant()} {person.Origin}";
        await tables.SaveAuditedAsync(person.Actor, SignedIn, details);
        var entry = tables.Audit.Local.Single();
        Claim[] claims =
        [
            new(ClaimTypes.Name, person.Actor),
            new(ClaimTypes.Role, role.ToString()),
            new(EntryClaim, entry.Id.ToString(CultureInfo.InvariantCulture)),
            new(RulesClaim, rules),
        ];
        return new(new ClaimsIdentity(claims, SignOn.Scheme));
    }

    /// <summary>Also ends the sessions that the person has from the time when they had a role.</summary>
    public Task RefuseAsync(Person person) =>
        audit.RecordAsync(person.Actor, WasRefused, $"for having no role, {person.Origin}");

    public Task SignOutAsync(string name) => audit.RecordAsync(name, SignedOut, "of all their sessions");

    public Task EndAsync(string name, string actor) => audit.RecordAsync(actor, EndedSessions, name);

    public async Task<bool> IsCurrentAsync(ClaimsPrincipal user)
    {
        if (!user.HasClaim(RulesClaim, rules))
        {
            return false;
        }

        var id = long.Parse(user.FindFirstValue(EntryClaim)!, CultureInfo.InvariantCulture);
        var name = user.Identity!.Name;
        await using var tables = database.Open();
        return await CurrentSignIns(tables).AnyAsync(entry => entry.Id == id && entry.Actor == name);
    }

    /// <summary>The names of the users who have a session that has not been ended and has not expired.</summary>
    public async Task<List<string>> ListUsersAsync()
    {
        await using var tables = database.Open();
        var names = CurrentSignIns(tables).Select(entry => entry.Actor).Distinct();
        return await names.OrderBy(name => name).ToListAsync();
    }

    /// <summary>A session ends when the settings that gave it its role are changed.</summary>
    private static string Fingerprint(SignOnSettings? signOn)
    {
        object?[] parts =
        [
            signOn?.Issuer,
            signOn?.ClientId,
            signOn?.RoleClaim,
            signOn?.AdminValues,
            signOn?.ClinicValues,
        ];
        return Convert.ToBase64String(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts)));
    }

    private IQueryable<AuditEntry> CurrentSignIns(Tables tables)
    {
        var earliest = clock.GetUtcNow().UtcDateTime - Length;
        var endedByUser = tables.Audit.Where(entry => entry.Action == SignedOut || entry.Action == WasRefused);
        var endedByAdmin = tables.Audit.Where(entry => entry.Action == EndedSessions);
        return tables
            .Audit.Where(signIn => signIn.Action == SignedIn && signIn.Actor.EndsWith(NameSuffix))
            .Where(signIn => signIn.At > earliest)
            .Where(signIn => !endedByUser.Any(end => end.Id > signIn.Id && end.Actor == signIn.Actor))
            .Where(signIn => !endedByAdmin.Any(end => end.Id > signIn.Id && end.Subject == signIn.Actor));
    }

    /// <summary>Whom the provider has identified. A name can change, but the provider's subject does not.</summary>
    public sealed record Person(string Name, string Subject, IPAddress? Address)
    {
        public string Actor => Names.Line(Name) + NameSuffix;

        public string Origin => $"from {Address}, with the subject identifier {Names.Line(Subject)}";
    }
}
