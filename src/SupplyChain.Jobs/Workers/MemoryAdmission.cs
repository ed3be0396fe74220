using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using static System.FormattableString;

namespace SupplyChain.Jobs.Workers;

/// <summary>Keeps the chunks on one machine within its memory. The sum is kept in the database, as several processes may share a machine.</summary>
internal sealed class MemoryAdmission(ThisProcess me, Fleet fleet)
{
    private const string Waiting = "It is waiting for a worker with enough memory.";
    private const int MachineLocks = 0x5C_3E3;

    /// <summary>Refuses a request that none of the present workers could ever run.</summary>
    public static void MustFit(ExperimentPlan plan, Fleet fleet)
    {
        if (plan.PeakBytes > fleet.MostMemory)
            throw new InvalidRequestException(
                "parameters.firms",
                $"firms × inputs is too large. {Shortfall(plan.PeakBytes, fleet)}"
            );
    }

    /// <summary>Call it in the transaction that marks the chunk as this process's.</summary>
    public async Task<bool> AdmitAsync(ArchiveContext db, Experiment experiment, PendingChunk chunk)
    {
        string[] warnings = [.. experiment.Warnings.Where(warning => !warning.StartsWith(Waiting, StringComparison.Ordinal))];
        experiment.Warnings =
            experiment.PeakBytes > fleet.MostMemory
                ? [.. warnings, $"{Waiting} {Shortfall(experiment.PeakBytes, fleet)}"]
                : warnings;

        await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({MachineLocks}, hashtext({me.Machine}))");
        long taken = await (
            from worker in db.Workers
            where worker.Machine == me.Machine
            join other in db.PendingChunks on worker.Id equals other.WorkerId
            where other.ExperimentId != chunk.ExperimentId || other.Chunk != chunk.Chunk
            join e in db.Experiments.Where(Experiment.Active) on other.ExperimentId equals e.Id
            select e.PeakBytes
        ).SumAsync();
        return taken + experiment.PeakBytes <= me.MemoryBytes;
    }

    private static string Shortfall(long bytes, Fleet fleet) =>
        Invariant(
            $"A chunk needs {bytes >> 20:#,0} MiB of memory, and the largest worker may use {fleet.MostMemory >> 20:#,0} MiB (setting Queue:MemoryBytes)."
        );
}
