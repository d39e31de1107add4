using System.Security.Cryptography;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Storage;

/// <summary>
/// A draft has never been published. A superseded version has been, and a retired one belongs to a calculator with no
/// live version.
/// </summary>
public enum VersionState
{
    Draft,
    Live,
    Superseded,
    Retired,
}

/// <summary>A version without its content. <c>Job</c> is the id of the job that made its numbers.</summary>
public record VersionInfo(
    string Calculator,
    int Version,
    string Title,
    VersionState State,
    string Origin,
    string? Job,
    DateTime CreatedAt,
    string CreatedBy,
    DateTime? PublishedAt
)
{
    /// <summary>The version whose wording this one corrects.</summary>
    public int? Corrects { get; init; }
}

/// <summary>The versions of every calculator, and which of them is live.</summary>
public sealed class VersionStore(Database database)
{
    private const string Product = "PredictionWeb";
    private const string GaveReason = "gave a reason for publishing";

    /// <summary>Of one calculator or all, the newest first.</summary>
    public async Task<List<VersionInfo>> ListAsync(string? name = null)
    {
        await using var tables = database.Open();
        var key = name is null ? null : Key(name);
        return await (
            from version in tables.Versions
            join calculator in tables.Calculators on version.Calculator equals calculator.Name
            where key == null || calculator.Name == key
            orderby version.Calculator, version.Number descending
            select new VersionInfo(
                version.Calculator,
                version.Number,
                version.Title,
                StateOf(version.Number, version.PublishedAt, calculator.LiveVersion),
                version.Origin,
                JobOf(version.Origin, version.Source),
                version.CreatedAt,
                version.CreatedBy,
                version.PublishedAt
            )
            {
                Corrects = CorrectedVersion(version.Origin, version.Source),
            }
        ).ToListAsync();
    }

    public async Task<VersionInfo> InfoAsync(string name, int number) =>
        (await ListAsync(name)).Find(version => version.Version == number) ?? throw Unknown(name, number);

    /// <summary>The calculator file, byte for byte as it was stored.</summary>
    public async Task<byte[]?> FileAsync(string name, int number)
    {
        await using var tables = database.Open();
        return await Only(tables, name, number).Select(version => version.Content).SingleOrDefaultAsync();
    }

    /// <summary>The calculator file, for somebody who takes it from this server. That is audited.</summary>
    public async Task<byte[]?> ExportAsync(string name, int number, string actor)
    {
        var file = await FileAsync(name, number);
        if (file is not null)
        {
            await using var tables = database.Open();
            await tables.SaveAuditedAsync(actor, "exported", Describe(Key(name), number));
        }

        return file;
    }

    /// <summary>Any version, drafts too, so this is for admins only.</summary>
    public async Task<Calculator?> FindAsync(string name, int number) =>
        await FileAsync(name, number) is { } file ? CalculatorFile.Read(file) : null;

    public async Task<Calculator> RequireAsync(string name, int number) =>
        await FindAsync(name, number) ?? throw Unknown(name, number);

    public static RefusalException Unknown(string name, int number) =>
        new(
            $"The calculator {Prose.Quote(name)} has no version {number}. "
                + "Check the name and the number against its list of versions.",
            "version"
        );

    /// <summary>Adds a draft, and gives its number.</summary>
    public async Task<int> ImportAsync(string name, Calculator calculator, string actor)
    {
        name = Names.OfCalculator(name);
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        var number = await AddAsync(tables, name, calculator, StoredVersion.Imported, null, actor);
        await tables.SaveAuditedAsync(actor, "imported", Describe(name, number));
        await transaction.CommitAsync();
        return number;
    }

    /// <summary>Adds a draft that has the original's numbers and other words, and gives its number.</summary>
    public async Task<int> AddCorrectionAsync(VersionInfo original, Calculator corrected, string actor)
    {
        var name = original.Calculator;
        var source = new CorrectionSource(original.Version, original.Job).Write();
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        var number = await AddAsync(tables, name, corrected, StoredVersion.Corrected, source, actor);
        var subject = $"{Describe(name, original.Version)} as version {number}";
        await tables.SaveAuditedAsync(actor, "corrected the wording of", subject);
        await transaction.CommitAsync();
        return number;
    }

    /// <summary>
    /// Stores a calculator that ships with the product, so that no later release can change its numbers. A new one is
    /// live at once.
    /// One that differs from those stored before becomes a draft, for an admin to review.
    /// </summary>
    public async Task AddBuiltInAsync(Calculator calculator)
    {
        var name = calculator.Name;
        var digest = Convert.ToHexStringLower(SHA256.HashData(CalculatorFile.Write(calculator)));
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        await LockAsync(tables, name);
        if (!await tables.Versions.AnyAsync(version => version.Calculator == name && version.Source == digest))
        {
            var number = await AddAsync(tables, name, calculator, StoredVersion.BuiltIn, digest, Product);
            await tables.SaveAuditedAsync(Product, "installed", Describe(name, number));
            if (number == 1)
            {
                await MakeLiveAsync(tables, name, number);
            }

            await transaction.CommitAsync();
        }
    }

    /// <summary>
    /// Makes the version live; an older one rolls back. The verdict and the reason go into the audit trail.
    /// False if there is no such version.
    /// </summary>
    public async Task<bool> PublishAsync(
        string name,
        int number,
        string actor,
        VerdictLevel? verdict = null,
        string? reason = null
    )
    {
        name = Key(name);
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        var live = await LockAsync(tables, name);
        if (!await MakeLiveAsync(tables, name, number))
        {
            return false;
        }

        if (live != number)
        {
            var action = number < live ? "rolled back to" : "published";
            var judged = verdict is null ? "" : $" (verdict: {verdict.Value.ToString().ToLowerInvariant()})";
            await tables.SaveAuditedAsync(actor, action, Describe(name, number) + judged);
            if (reason is not null)
            {
                await tables.SaveAuditedAsync(actor, GaveReason, ReasonPrefix(name, number) + reason);
            }

            await transaction.CommitAsync();
        }

        return true;
    }

    /// <summary>
    /// The last reason that was given for publishing the version. Its record is the audit trail, which is permanent.
    /// </summary>
    public async Task<string?> PublicationReasonAsync(string name, int number)
    {
        var prefix = ReasonPrefix(Key(name), number);
        await using var tables = database.Open();
        var entry = await tables
            .Audit.Where(entry => entry.Action == GaveReason && entry.Subject.StartsWith(prefix))
            .OrderByDescending(entry => entry.Id)
            .FirstOrDefaultAsync();
        return entry?.Subject[prefix.Length..];
    }

    /// <summary>
    /// Takes the calculator from the clinic and keeps its versions. False if there is no such calculator.
    /// </summary>
    public async Task<bool> RetireAsync(string name, string actor)
    {
        name = Key(name);
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        if (await LockAsync(tables, name) is { } live)
        {
            await SetLiveAsync(tables, name, null);
            await tables.SaveAuditedAsync(actor, "retired", Describe(name, live));
            await transaction.CommitAsync();
            return true;
        }

        return await tables.Versions.AnyAsync(version => version.Calculator == name);
    }

    /// <summary>Deletes a draft. False if there is no such version.</summary>
    public async Task<bool> DiscardAsync(string name, int number, string actor)
    {
        name = Key(name);
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        await LockAsync(tables, name);
        if (!await Only(tables, name, number).AnyAsync())
        {
            return false;
        }

        var deleted = await Only(tables, name, number)
            .Where(version => version.PublishedAt == null && version.Origin != StoredVersion.BuiltIn)
            .ExecuteDeleteAsync();
        if (deleted == 0)
        {
            throw new RefusalException(
                $"Version {number} has been published or is built in, so it is kept for good. "
                    + "Publish another, or retire the calculator.",
                "version"
            );
        }

        await tables.SaveAuditedAsync(actor, "discarded", Describe(name, number));
        await transaction.CommitAsync();
        return true;
    }

    public static string Describe(string name, int number) => $"{name} version {number}";

    /// <summary>Adds the next version, within the caller's transaction and for the caller to save.</summary>
    public static async Task<int> AddAsync(
        Tables tables,
        string name,
        Calculator calculator,
        string origin,
        string? source,
        string actor
    )
    {
        await LockAsync(tables, name);
        var stored = tables.Calculators.Where(row => row.Name == name);
        await stored.ExecuteUpdateAsync(set => set.SetProperty(row => row.LastVersion, row => row.LastVersion + 1));
        var number = await stored.Select(row => row.LastVersion).SingleAsync();
        var content = CalculatorFile.Write(calculator with { Name = name, Version = number });

        // What could not be read back is never stored.
        CalculatorFile.Read(content);
        tables.Versions.Add(
            new()
            {
                Calculator = name,
                Number = number,
                Title = Names.Line(calculator.Title),
                Content = content,
                Origin = origin,
                Source = source,
                CreatedAt = DateTime.UtcNow,
                CreatedBy = actor,
            }
        );
        return number;
    }

    /// <summary>
    /// Holds the calculator's row, new if need be, until the transaction ends. Gives its live version.
    /// </summary>
    private static async Task<int?> LockAsync(Tables tables, string name)
    {
        await tables.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO "Calculators" ("Name", "LastVersion") VALUES ({name}, 0)
            ON CONFLICT ("Name") DO UPDATE SET "LastVersion" = "Calculators"."LastVersion"
            """
        );
        return await tables.Calculators.Where(row => row.Name == name).Select(row => row.LiveVersion).SingleAsync();
    }

    private static async Task<bool> MakeLiveAsync(Tables tables, string name, int number)
    {
        var now = DateTime.UtcNow;
        var published = await Only(tables, name, number)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(version => version.PublishedAt, version => version.PublishedAt ?? now)
            );
        return published > 0 && await SetLiveAsync(tables, name, number) > 0;
    }

    private static Task<int> SetLiveAsync(Tables tables, string name, int? number) =>
        tables
            .Calculators.Where(row => row.Name == name)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.LiveVersion, number));

    private static IQueryable<StoredVersion> Only(Tables tables, string name, int number)
    {
        var key = Key(name);
        return tables.Versions.Where(version => version.Calculator == key && version.Number == number);
    }

    private static VersionState StateOf(int number, DateTime? publishedAt, int? liveVersion)
    {
        if (publishedAt is null)
        {
            return VersionState.Draft;
        }

        if (liveVersion is null)
        {
            return VersionState.Retired;
        }

        return liveVersion == number ? VersionState.Live : VersionState.Superseded;
    }

    private static string? JobOf(string origin, string? source) =>
        origin switch
        {
            StoredVersion.BuiltIn => null,
            StoredVersion.Corrected => CorrectionSource.Read(source!).Job,
            _ => source,
        };

    private static int? CorrectedVersion(string origin, string? source) =>
        origin == StoredVersion.Corrected ? CorrectionSource.Read(source!).Version : null;

    private static string ReasonPrefix(string name, int number) => $"{Describe(name, number)}: ";

    private static string Key(string name) => Names.Line(name).ToLowerInvariant();
}
