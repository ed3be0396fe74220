using System.Transactions;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using SupplyChain.Archive.Networks;

namespace SupplyChain.Archive;

public sealed class ArchiveContext(DbContextOptions<ArchiveContext> options) : DbContext(options), IDataProtectionKeyContext
{
    // .NET would abort any transaction after ten minutes, and a large bundle is imported in one. Zero is no limit.
    static ArchiveContext() => TransactionManager.MaximumTimeout = TimeSpan.Zero;

    public DbSet<Experiment> Experiments => Set<Experiment>();

    public DbSet<PendingChunk> PendingChunks => Set<PendingChunk>();

    public DbSet<ChunkOutput> ChunkOutputs => Set<ChunkOutput>();

    public DbSet<CheckpointPart> CheckpointParts => Set<CheckpointPart>();

    public DbSet<ResultRow> ResultRows => Set<ResultRow>();

    public DbSet<ResultAttachment> ResultAttachments => Set<ResultAttachment>();

    public DbSet<Replica> Replicas => Set<Replica>();

    public DbSet<HeldCell> HeldCells => Set<HeldCell>();

    public DbSet<Network> Networks => Set<Network>();

    public DbSet<WorkerProcess> Workers => Set<WorkerProcess>();

    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();

    /// <summary>A context outside dependency injection.</summary>
    public static ArchiveContext Open(string connectionString)
    {
        var options = new DbContextOptionsBuilder<ArchiveContext>();
        Configure(options, connectionString);
        return new(options.Options);
    }

    /// <summary>
    /// A transaction that every context and the queue join, which is the only way that Hangfire's enqueueing is atomic with ours.
    /// Within it, commands must run one at a time: two open connections would need a distributed transaction.
    /// </summary>
    public static TransactionScope BeginTransaction() =>
        new(
            TransactionScopeOption.Required,
            new TransactionOptions { IsolationLevel = IsolationLevel.ReadCommitted, Timeout = TimeSpan.Zero },
            TransactionScopeAsyncFlowOption.Enabled
        );

    /// <summary>The experiment, deleted or not, which nobody else can change until the transaction ends.</summary>
    public async Task<Experiment?> LockAsync(Guid id, CancellationToken cancellation = default) =>
        (
            await Experiments.FromSql($"SELECT * FROM experiments WHERE id = {id} FOR NO KEY UPDATE").ToListAsync(cancellation)
        ).SingleOrDefault();

    internal static void Configure(DbContextOptionsBuilder options, string connectionString) =>
        options.UseNpgsql(connectionString).UseSnakeCaseNamingConvention();

    protected override void OnModelCreating(ModelBuilder modelBuilder) => Schema.Describe(modelBuilder);

    /// <summary>For <c>dotnet ef</c>, which needs no database to write a migration.</summary>
    internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<ArchiveContext>
    {
        public ArchiveContext CreateDbContext(string[] args) => Open("Host=localhost");
    }
}
