using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace PredictionWeb.Storage;

/// <summary>The schema. Each provider has a subclass, because each has its own migrations.</summary>
public abstract class Tables(DbContextOptions options)
    : IdentityUserContext<Account>(options),
        IDataProtectionKeyContext
{
    public DbSet<StoredCohort> Cohorts => Set<StoredCohort>();

    public DbSet<CohortChunk> CohortChunks => Set<CohortChunk>();

    public DbSet<StoredCalculator> Calculators => Set<StoredCalculator>();

    public DbSet<StoredVersion> Versions => Set<StoredVersion>();

    public DbSet<Job> Jobs => Set<Job>();

    public DbSet<ApiKey> ApiKeys => Set<ApiKey>();

    public DbSet<AuditEntry> Audit => Set<AuditEntry>();

    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();

    /// <summary>Saves the pending changes together with their entry in the audit trail.</summary>
    public Task SaveAuditedAsync(string actor, string action, string subject)
    {
        AddAuditEntry(actor, action, subject);
        return SaveChangesAsync();
    }

    /// <summary>Adds an entry that is saved with the next change.</summary>
    internal void AddAuditEntry(string actor, string action, string subject) =>
        Audit.Add(
            new()
            {
                At = DateTime.UtcNow,
                Actor = actor,
                Action = action,
                Subject = subject,
            }
        );

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();
        configurationBuilder.Properties<JobState>().HaveConversion<string>();
        configurationBuilder.Properties<Role>().HaveConversion<string>();
    }

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.Entity<CohortChunk>().HasKey(chunk => new { chunk.CohortId, chunk.Position });
        builder.Entity<CohortChunk>().HasOne<StoredCohort>().WithMany().HasForeignKey(chunk => chunk.CohortId);
        builder.Entity<StoredCalculator>().HasKey(calculator => calculator.Name);
        builder.Entity<StoredVersion>().HasKey(version => new { version.Calculator, version.Number });
        builder
            .Entity<StoredVersion>()
            .HasOne<StoredCalculator>()
            .WithMany()
            .HasForeignKey(version => version.Calculator)
            .OnDelete(DeleteBehavior.Restrict);
        builder.Entity<StoredVersion>().HasIndex(version => new { version.Calculator, version.Source }).IsUnique();
        builder.Entity<Job>().HasIndex(job => job.State);
        builder.Entity<Job>().HasIndex(job => new { job.Calculator, job.Version });
        builder.Entity<ApiKey>().HasKey(key => key.Hash);
    }

    /// <summary>SQLite forgets that a time was UTC.</summary>
    private sealed class UtcConverter()
        : ValueConverter<DateTime, DateTime>(time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}

public sealed class SqliteTables(DbContextOptions options) : Tables(options);

public sealed class PostgresTables(DbContextOptions options) : Tables(options);

/// <summary>Lets <c>dotnet ef</c> write migrations with no database at hand.</summary>
public sealed class DesignTimeTables
    : IDesignTimeDbContextFactory<SqliteTables>,
        IDesignTimeDbContextFactory<PostgresTables>
{
    SqliteTables IDesignTimeDbContextFactory<SqliteTables>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder().UseSqlite().Options);

    PostgresTables IDesignTimeDbContextFactory<PostgresTables>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder().UseNpgsql().Options);
}
