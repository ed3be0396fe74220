using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace SupplyChain.Archive.Records;

/// <summary>A result that is not a row.</summary>
public sealed class ResultAttachment
{
    public required Guid ExperimentId { get; init; }

    public required string Name { get; init; }

    public required byte[] Data { get; init; }

    private sealed class Table : IEntityTypeConfiguration<ResultAttachment>
    {
        public void Configure(EntityTypeBuilder<ResultAttachment> table)
        {
            table.HasKey(x => new { x.ExperimentId, x.Name });
            table.HasOne<Experiment>().WithMany().HasForeignKey(x => x.ExperimentId);
        }
    }
}
