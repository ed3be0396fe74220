using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace SupplyChain.Archive.Records;

/// <summary>One simulated replica. It belongs to no experiment, and is kept while any holds its cell.</summary>
public sealed class Replica
{
    public required Guid Cell { get; init; }

    public required int Number { get; init; }

    /// <summary>The experiment that simulated it, which may be gone.</summary>
    public required Guid ComputedBy { get; init; }

    public required byte[] Data { get; init; }

    private sealed class Table : IEntityTypeConfiguration<Replica>
    {
        public void Configure(EntityTypeBuilder<Replica> table)
        {
            table.HasKey(x => new { x.Cell, x.Number });
        }
    }
}
