using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace SupplyChain.Archive.Records;

/// <summary>Says that an experiment uses the replicas of a cell.</summary>
public sealed class HeldCell
{
    public required Guid ExperimentId { get; init; }

    public required Guid Cell { get; init; }

    private sealed class Table : IEntityTypeConfiguration<HeldCell>
    {
        public void Configure(EntityTypeBuilder<HeldCell> table)
        {
            table.HasKey(x => new { x.ExperimentId, x.Cell });
            table.HasIndex(x => x.Cell);
            table.HasOne<Experiment>().WithMany().HasForeignKey(x => x.ExperimentId);
        }
    }
}
