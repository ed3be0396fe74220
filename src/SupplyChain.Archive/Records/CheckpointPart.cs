using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace SupplyChain.Archive.Records;

/// <summary>A few megabytes of a pending chunk's checkpoint, which goes when the chunk is stored.</summary>
public sealed class CheckpointPart
{
    public required Guid ExperimentId { get; init; }

    public required int Chunk { get; init; }

    public required int Part { get; init; }

    public required byte[] Data { get; init; }

    private sealed class Table : IEntityTypeConfiguration<CheckpointPart>
    {
        public void Configure(EntityTypeBuilder<CheckpointPart> table)
        {
            table.HasKey(x => new
            {
                x.ExperimentId,
                x.Chunk,
                x.Part,
            });
            table.HasOne<PendingChunk>().WithMany().HasForeignKey(x => new { x.ExperimentId, x.Chunk });
        }
    }
}
