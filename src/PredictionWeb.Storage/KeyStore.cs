using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace PredictionWeb.Storage;

/// <summary>API keys. Only their hashes are stored.</summary>
public sealed class KeyStore(Database database)
{
    /// <summary>
    /// How long a key is trusted without asking the database, and so how long another process takes to learn of its
    /// revocation.
    /// </summary>
    private const int TrustMilliseconds = 2000;
    private const int LongestName = 100;

    private readonly ConcurrentDictionary<string, (ApiKey Key, long Until)> trusted = new();

    /// <summary>Gives the key itself, which cannot be had again.</summary>
    public async Task<string> AddAsync(string name, Role role, string actor)
    {
        if (name.Length == 0 || name != Names.Line(name, LongestName))
        {
            throw new RefusalException(
                $"A key's name must be 1 to {LongestName} characters on one line, with no space around them. "
                    + "Name the system that will use it.",
                "name"
            );
        }

        await using var tables = database.Open();
        if (await Active(tables, name).AnyAsync())
        {
            throw new RefusalException(
                $"There is already a key called {Prose.Quote(name)}. Revoke it first, or choose another name.",
                "name"
            );
        }

        var secret = "pw_" + RandomNumberGenerator.GetHexString(64, lowercase: true);
        tables.ApiKeys.Add(
            new()
            {
                Name = name,
                Hash = Hash(secret),
                Role = role,
                CreatedAt = DateTime.UtcNow,
                CreatedBy = actor,
            }
        );
        await tables.SaveAuditedAsync(actor, "added", $"{role.ToString().ToLowerInvariant()} key '{name}'");
        return secret;
    }

    public async Task<List<ApiKey>> ListAsync()
    {
        await using var tables = database.Open();
        return await tables.ApiKeys.Where(key => key.RevokedAt == null).OrderBy(key => key.CreatedAt).ToListAsync();
    }

    public async Task RevokeAsync(string name, string actor)
    {
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        var revoked = await Active(tables, Names.Line(name))
            .ExecuteUpdateAsync(set => set.SetProperty(key => key.RevokedAt, DateTime.UtcNow));
        if (revoked == 0)
        {
            throw new RefusalException(
                $"No key called {Prose.Quote(name)} is in use. 'predictionweb keys list' lists the keys in use.",
                "name"
            );
        }

        await tables.SaveAuditedAsync(actor, "revoked", $"key '{name}'");
        await transaction.CommitAsync();
        trusted.Clear();
    }

    /// <summary>Null for a key that is unknown or revoked.</summary>
    public async ValueTask<ApiKey?> FindAsync(string secret)
    {
        var hash = Hash(secret);
        if (trusted.TryGetValue(hash, out var known) && Environment.TickCount64 < known.Until)
        {
            return known.Key;
        }

        await using var tables = database.Open();
        if (await tables.ApiKeys.FindAsync(hash) is not { RevokedAt: null } key)
        {
            return null;
        }

        trusted[hash] = (key, Environment.TickCount64 + TrustMilliseconds);
        return key;
    }

    private static IQueryable<ApiKey> Active(Tables tables, string name) =>
        tables.ApiKeys.Where(key => key.Name == name && key.RevokedAt == null);

    private static string Hash(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
