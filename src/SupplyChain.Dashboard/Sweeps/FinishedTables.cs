using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Archive.Records;
using SupplyChain.Dashboard.Views;

namespace SupplyChain.Dashboard.Sweeps;

/// <summary>Shares the tables of grids that have succeeded, which never change, among all pages that show them.</summary>
public sealed class FinishedTables(ExperimentArchive archive) : IDisposable
{
    private const long CellsKept = 1_000_000;

    private readonly MemoryCache _tables = new(new MemoryCacheOptions { SizeLimit = CellsKept });
    private readonly Lock _adding = new();

    public Task<CellTable> LoadAsync(ShownExperiment experiment, CancellationToken cancellation)
    {
        if (experiment.Opened.View.State != ExperimentState.Succeeded)
            return ReadAsync(experiment, isComplete: false, cancellation);

        lock (_adding)
        {
            if (_tables.Get<Task<CellTable>>(experiment.Id) is not { IsFaulted: false } table)
            {
                var kept = new MemoryCacheEntryOptions
                {
                    Size = experiment.Request.Grid.Count,
                    SlidingExpiration = TimeSpan.FromMinutes(5),
                };
                table = _tables.Set(experiment.Id, ReadAsync(experiment, isComplete: true, CancellationToken.None), kept);
            }
            return table.WaitAsync(cancellation);
        }
    }

    /// <summary>Starts reading a grid while its page is still on the way to the browser. The page itself meets any failure.</summary>
    public void Prepare(Guid id) =>
        _ = Task.Run(async () =>
        {
            if (
                await archive.OpenAsync(id) is
                { Plan.Presentation: GridPresentation, View.State: ExperimentState.Succeeded } opened
            )
                await LoadAsync(ShownExperiment.Of(opened), CancellationToken.None);
        });

    public void Dispose() => _tables.Dispose();

    private static Task<CellTable> ReadAsync(ShownExperiment experiment, bool isComplete, CancellationToken cancellation) =>
        ((GridPresentation)experiment.Plan.Presentation).CellsAsync(experiment.Results, isComplete, cancellation);
}
