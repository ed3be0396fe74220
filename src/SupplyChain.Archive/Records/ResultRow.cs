using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace SupplyChain.Archive.Records;

/// <summary>One row of an experiment's results.</summary>
public sealed class ResultRow
{
    public required Guid ExperimentId { get; init; }

    public required long Position { get; init; }

    public required string Json { get; init; }

    public byte[]? State { get; init; }

    private sealed class Table : IEntityTypeConfiguration<ResultRow>
    {
        public void Configure(EntityTypeBuilder<ResultRow> table)
        {
            table.HasKey(x => new { x.ExperimentId, x.Position });
            table.HasOne<Experiment>().WithMany().HasForeignKey(x => x.ExperimentId);
        }
    }
}
