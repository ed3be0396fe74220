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
        if (plan.PeakBytes > fleet.MostMemory && plan.WhatTakesMemory() is var (field, cause))
            throw new InvalidRequestException(field, $"{cause} {Shortfall(plan.PeakBytes, fleet)}");
    }

    /// <summary>The experiment's warnings, with one that says so if no present worker could hold a chunk.</summary>
    public string[] WarningsOf(Experiment experiment)
    {
        string[] others = [.. experiment.Warnings.Where(warning => !warning.StartsWith(Waiting, StringComparison.Ordinal))];
        return experiment.PeakBytes > fleet.MostMemory
            ? [.. others, $"{Waiting} {Shortfall(experiment.PeakBytes, fleet)}"]
            : others;
    }

    /// <summary>Marks the chunk as this process's, if it is still as it was read and there is room for it.</summary>
    public async Task<bool> ClaimAsync(ArchiveContext db, Experiment experiment, PendingChunk chunk)
    {
        // The machine's other workers would wait for the disk too, and a claim that a crash undoes is simply made again.
        int claimed = await db.Database.ExecuteSqlAsync(
            $"""
            SELECT pg_advisory_xact_lock({MachineLocks}, hashtext({me.Machine})), set_config('synchronous_commit', 'off', true);
            UPDATE pending_chunks SET worker_id = {me.Id}
            WHERE experiment_id = {chunk.ExperimentId} AND chunk = {chunk.Chunk} AND job_id = {chunk.JobId}
                AND coalesce(worker_id, '') = {chunk.WorkerId ?? ""}
                AND {me.MemoryBytes - experiment.PeakBytes} >= (
                    SELECT coalesce(sum(e.peak_bytes * taken.chunks), 0) FROM (
                        SELECT experiment_id, count(*) AS chunks FROM pending_chunks
                        WHERE worker_id IN (SELECT id FROM workers WHERE machine = {me.Machine})
                            AND (experiment_id, chunk) <> ({chunk.ExperimentId}, {chunk.Chunk})
                        GROUP BY experiment_id) AS taken
                    JOIN experiments e ON e.id = taken.experiment_id AND e.state IN ('Queued', 'Running'))
            """
        );
        return claimed > 0;
    }

    private static string Shortfall(long bytes, Fleet fleet) =>
        Invariant(
            $"A chunk needs {bytes >> 20:#,0} MiB of memory, and the largest worker may use {fleet.MostMemory >> 20:#,0} MiB (setting Queue:MemoryBytes)."
        );
}
