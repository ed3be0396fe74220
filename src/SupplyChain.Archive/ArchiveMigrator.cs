using Microsoft.EntityFrameworkCore;

namespace SupplyChain.Archive;

public static class ArchiveMigrator
{
    public static async Task MigrateAsync(string connectionString, CancellationToken cancellation = default)
    {
        await using var db = ArchiveContext.Open(connectionString);
        await db.Database.MigrateAsync(cancellation);
    }
}
