using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Experiments.Kinds.Boundaries;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Model;

namespace SupplyChain.Dashboard.Browse;

/// <summary>The main result of each experiment that has succeeded, in a few words. It never changes, so all pages share it.</summary>
public sealed class Headlines(ExperimentArchive archive) : IDisposable
{
    // A list must not read a million rows for one line of text.
    private const int MostCells = 10_000;

    private readonly MemoryCache _known = new(new MemoryCacheOptions { SizeLimit = 20_000 });

    /// <summary>Null until it has been read; empty if there is nothing short to say.</summary>
    public string? Of(ExperimentView experiment) => _known.Get<string>(experiment.Id);

    public async Task ReadAsync(IEnumerable<ExperimentView> experiments, CancellationToken cancellation)
    {
        foreach (var view in experiments.Where(view => view is { State: ExperimentState.Succeeded, RestorableUntil: null }))
        {
            try
            {
                if (Of(view) is null)
                    _known.Set(view.Id, await DescribeAsync(view.Id, cancellation), new MemoryCacheEntryOptions { Size = 1 });
            }
            catch (RefusedException)
            {
                // It was deleted meanwhile.
            }
        }
    }

    public void Dispose() => _known.Dispose();

    private async Task<string> DescribeAsync(Guid id, CancellationToken cancellation)
    {
        var (_, plan, results) = await archive.OpenAsync(id, cancellation);
        var rows = results.RowsAsync(cancellation);
        return plan switch
        {
            RunPlan run => Fate(await run.SummaryAsync(results, cancellation)),
            SweepPlan { Request.Grid: { Count: <= MostCells } grid } => CriticalSigmas(
                (await SweepBoundary.FindAsync(grid, rows)).Select(crossing => crossing.Sigma)
            ),
            BoundaryPlan => CriticalSigmas(await rows.Select(row => row.Number("criticalSigma")).ToListAsync(cancellation)),
            StressTestPlan { ProgressTotal: <= MostCells }
                when FirmRisk.Ranking(await rows.ToListAsync(cancellation)) is [var worst, ..] => $"riskiest firm: {worst.Firm}",
            _ => "",
        };
    }

    private static string Fate(RunSummary run) =>
        run switch
        {
            { CrashTimes.Count: > 1 } => $"crashed {Format.Count(run.CrashTimes.Count)} times",
            { CrashTime: { } step } => $"crashed at step {Format.Count(step)}",
            { Outcome: Outcome.Runaway } => "ran away",
            _ => "survived",
        };

    private static string CriticalSigmas(IEnumerable<double?> found) =>
        found.OfType<double>().Order().Select(sigma => Format.Number(sigma, 3)).Distinct().ToArray() switch
        {
            [] => "",
            [var only] => $"critical σ {only}",
            [var least, .., var most] => $"critical σ {least} to {most}",
        };
}
