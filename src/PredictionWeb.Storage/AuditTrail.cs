namespace PredictionWeb.Storage;

/// <summary>
/// Who did what. The stores write their entries in the same transaction as the change, and nothing removes one.
/// </summary>
public sealed class AuditTrail(Database database)
{
    public const int PageSize = 200;

    public async Task RecordAsync(string actor, string action, string subject)
    {
        await using var tables = database.Open();
        await tables.SaveAuditedAsync(actor, action, subject);
    }

    /// <summary>One page, the newest first, of the entries with an id below <paramref name="before"/>.</summary>
    public async Task<List<AuditEntry>> ListAsync(long? before = null)
    {
        await using var tables = database.Open();
        return await tables
            .Audit.Where(entry => before == null || entry.Id < before)
            .OrderByDescending(entry => entry.Id)
            .Take(PageSize)
            .ToListAsync();
    }
}
