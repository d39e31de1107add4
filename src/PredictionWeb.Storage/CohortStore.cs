using System.Security.Cryptography;

namespace PredictionWeb.Storage;

public enum CohortDeletion
{
    NotFound,
    Erased,

    /// <summary>The cohort is deleted, but its bytes are still in the database's files.</summary>
    ErasurePending,
}

/// <summary>Uploaded files. They are the only patient rows that are kept anywhere.</summary>
public sealed class CohortStore(Database database)
{
    private const int ChunkBytes = 1 << 20;

    /// <summary>Stores the file whole or not at all.</summary>
    public async Task<StoredCohort> AddAsync(
        string name,
        Stream file,
        int rows,
        string actor,
        CancellationToken cancellation
    )
    {
        var line = Names.Line(name);
        file.Position = 0;
        var cohort = new StoredCohort
        {
            Id = Names.NewId(),
            Name = line.Length > 0 ? line : "Unnamed file",
            Bytes = file.Length,
            Sha256 = Convert.ToHexStringLower(await SHA256.HashDataAsync(file, cancellation)),
            Rows = rows,
            UploadedAt = DateTime.UtcNow,
            UploadedBy = actor,
        };
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync(cancellation);
        tables.Cohorts.Add(cohort);
        await tables.SaveAuditedAsync(actor, "uploaded", Describe(cohort));
        await AddChunksAsync(tables, cohort.Id, file, cancellation);
        await transaction.CommitAsync(CancellationToken.None);
        return cohort;
    }

    /// <summary>The newest first.</summary>
    public async Task<List<StoredCohort>> ListAsync()
    {
        await using var tables = database.Open();
        return await tables.Cohorts.OrderByDescending(cohort => cohort.UploadedAt).ToListAsync();
    }

    public async Task<StoredCohort?> FindAsync(string id)
    {
        await using var tables = database.Open();
        return await tables.Cohorts.FindAsync(Names.Line(id));
    }

    public async Task<StoredCohort> RequireAsync(string id) => await FindAsync(id) ?? throw Unknown(id);

    /// <summary>Refuses, after the last byte, a file that is not as it was uploaded.</summary>
    public async Task CopyAsync(StoredCohort cohort, Stream destination, CancellationToken cancellation)
    {
        await using var tables = database.Open();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (var position = 0; (long)position * ChunkBytes < cohort.Bytes; position++)
        {
            var chunks = tables.CohortChunks.Where(chunk => chunk.CohortId == cohort.Id && chunk.Position == position);
            var content = await chunks.Select(chunk => chunk.Content).SingleOrDefaultAsync(cancellation);
            if (content is null)
            {
                var isDeleted = await FindAsync(cohort.Id) is null;
                throw isDeleted ? Unknown(cohort.Id) : Damaged(cohort);
            }

            hash.AppendData(content);
            await destination.WriteAsync(content, cancellation);
        }

        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != cohort.Sha256)
        {
            throw Damaged(cohort);
        }
    }

    /// <summary>The entries of one of the cohort's forms; null if none have been saved.</summary>
    public async Task<string?> FindFormAsync(string id, string form)
    {
        var cohort = await RequireAsync(id);
        return SavedForms.Read(cohort.Recipe).GetValueOrDefault(form);
    }

    /// <summary>
    /// Saves a form's entries in place of the <paramref name="expected"/> ones. If others have been saved in the
    /// meantime, it changes nothing and returns false.
    /// </summary>
    public async Task<bool> SaveFormAsync(string id, string form, string? expected, string entries)
    {
        while (true)
        {
            var before = (await RequireAsync(id)).Recipe;
            var forms = SavedForms.Read(before);
            var current = forms.GetValueOrDefault(form);
            if (current != expected || current == entries)
            {
                return current == entries;
            }

            forms[form] = entries;
            var after = SavedForms.Write(forms);

            // No row matches if another form was saved since the reading, and then the loop reads again.
            await using var tables = database.Open();
            var unchanged = tables.Cohorts.Where(cohort => cohort.Id == id && cohort.Recipe == before);
            if (await unchanged.ExecuteUpdateAsync(set => set.SetProperty(cohort => cohort.Recipe, after)) > 0)
            {
                return true;
            }
        }
    }

    /// <summary>Deletes the file permanently and stops the work on it. Calculators and results stay.</summary>
    public async Task<CohortDeletion> DeleteAsync(string id, string actor)
    {
        if (await FindAsync(id) is not { } cohort)
        {
            return CohortDeletion.NotFound;
        }

        await using (var tables = database.Open())
        {
            tables.Database.SetCommandTimeout(TimeSpan.FromMinutes(10));
            await using var transaction = await tables.Database.BeginTransactionAsync();
            var jobs = tables.Jobs.Where(job => job.CohortId == cohort.Id);
            await JobStore.CancelAsync(jobs);
            await jobs.Where(job => job.Error != null)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.Error, "The reason was erased with the cohort."));
            await tables.Cohorts.Where(stored => stored.Id == cohort.Id).ExecuteDeleteAsync();
            await tables.SaveAuditedAsync(actor, "deleted", Describe(cohort));
            await transaction.CommitAsync();
        }

        var isErased = await database.Erasure.TryAsync(CancellationToken.None);
        return isErased ? CohortDeletion.Erased : CohortDeletion.ErasurePending;
    }

    private static async Task AddChunksAsync(
        Tables tables,
        string cohortId,
        Stream file,
        CancellationToken cancellation
    )
    {
        file.Position = 0;
        var buffer = new byte[ChunkBytes];
        for (var position = 0; ; position++)
        {
            var length = await file.ReadAtLeastAsync(buffer, ChunkBytes, throwOnEndOfStream: false, cancellation);
            if (length == 0)
            {
                return;
            }

            var content = length == ChunkBytes ? buffer : buffer[..length];
            tables.CohortChunks.Add(
                new()
                {
                    CohortId = cohortId,
                    Position = position,
                    Content = content,
                }
            );
            await tables.SaveChangesAsync(cancellation);
            tables.ChangeTracker.Clear();
        }
    }

    private static string Describe(StoredCohort cohort) =>
        $"cohort '{cohort.Name}' ({Prose.Count(cohort.Rows, "row")}, id {cohort.Id})";

    private static RefusalException Damaged(StoredCohort cohort) =>
        new(
            $"The stored cohort {Prose.Quote(cohort.Name)} is damaged: it differs from the file that was uploaded. "
                + "Delete it and upload the file again, and have the server's disk checked.",
            "cohort"
        );

    private static RefusalException Unknown(string id) =>
        new($"There is no cohort {Prose.Quote(id)}. It may have been deleted: upload the file again.", "cohort");
}
