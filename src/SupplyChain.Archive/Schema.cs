using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;

namespace SupplyChain.Archive;

/// <summary>The keys, indexes and column types that do not follow from the records' properties.</summary>
internal static class Schema
{
    public static void Describe(ModelBuilder model)
    {
        var experiments = model.Entity<Experiment>();
        experiments.Property(e => e.Number).UseIdentityByDefaultColumn();
        experiments.Property(e => e.State).HasConversion<string>();
        experiments.Property(e => e.ParameterValues).HasColumnType("jsonb");
        experiments.HasIndex(e => e.Number).IsUnique();
        experiments.HasIndex(e => e.State);
        experiments.HasIndex(e => e.VariedNetworkIds).HasMethod("gin");
        experiments.HasIndex(e => new { e.Author, e.IdempotencyKey }).IsUnique();
        experiments.HasOne<Network>().WithMany().HasForeignKey(e => e.NetworkId).OnDelete(DeleteBehavior.Restrict);

        model.PartOfExperiment<PendingChunk>(x => new { x.ExperimentId, x.Chunk });
        model.PartOfExperiment<ChunkOutput>(x => new { x.ExperimentId, x.Chunk });
        model.PartOfExperiment<ResultRow>(x => new { x.ExperimentId, x.Position });
        model.PartOfExperiment<ResultAttachment>(x => new { x.ExperimentId, x.Name });
        model.PartOfExperiment<HeldCell>(x => new { x.ExperimentId, x.Cell }).HasIndex(x => x.Cell);
        model.Entity<Replica>().HasKey(x => new { x.Cell, x.Number });
        model.Entity<WorkerProcess>().ToTable("workers");

        var checkpoints = model.Entity<CheckpointPart>();
        checkpoints.HasKey(nameof(CheckpointPart.ExperimentId), nameof(CheckpointPart.Chunk), nameof(CheckpointPart.Part));
        checkpoints.HasOne<PendingChunk>().WithMany().HasForeignKey(x => new { x.ExperimentId, x.Chunk });

        var users = model.Entity<User>().ToTable("users");
        users.HasKey(user => user.Name);
        users.Property(user => user.Name).HasMaxLength(User.MaxNameLength);
        users.Property(user => user.Role).HasConversion<string>();

        var tokens = model.Entity<AccessToken>().ToTable("tokens");
        tokens.HasIndex(token => token.Hash).IsUnique();
        tokens.HasOne(token => token.User).WithMany(user => user.Tokens).HasForeignKey(token => token.UserName);

        var identities = model.Entity<ProviderIdentity>().ToTable("provider_identities");
        identities.HasKey(x => new { x.Issuer, x.Subject });
        identities.HasIndex(x => x.UserName).IsUnique();
    }

    /// <summary>A table whose rows go when their experiment does.</summary>
    private static EntityTypeBuilder<T> PartOfExperiment<T>(this ModelBuilder model, Expression<Func<T, object?>> key)
        where T : class
    {
        var table = model.Entity<T>();
        table.HasKey(key);
        table.HasOne<Experiment>().WithMany().HasForeignKey(nameof(ResultRow.ExperimentId));
        return table;
    }
}
