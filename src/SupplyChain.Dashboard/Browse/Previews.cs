using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Archive.Records;

namespace SupplyChain.Dashboard.Browse;

/// <summary>The headline and the small picture of each experiment that has succeeded. They never change, so all pages share them.</summary>
public sealed class Previews(ExperimentArchive archive) : IDisposable
{
    private readonly MemoryCache _headlines = new(new MemoryCacheOptions { SizeLimit = 20_000 });
    private readonly MemoryCache _pictures = new(new MemoryCacheOptions { SizeLimit = 500 });

    /// <summary>Null until it has been read; empty if there is nothing short to say.</summary>
    public string? HeadlineOf(ExperimentView experiment) => _headlines.Get<string>(experiment.Id);

    /// <summary>False until it has been read. The picture is null if there is nothing to draw, or too much to read for a list.</summary>
    public bool TryGetPicture(ExperimentView experiment, out Figure? picture) =>
        _pictures.TryGetValue(experiment.Id, out picture);

    public async Task ReadAsync(IEnumerable<ExperimentView> experiments, bool withPictures, CancellationToken cancellation)
    {
        var kept = new MemoryCacheEntryOptions { Size = 1 };
        foreach (var view in experiments.Where(view => view is { State: ExperimentState.Succeeded, RestorableUntil: null }))
        {
            bool needsPicture = withPictures && !TryGetPicture(view, out _);
            if (HeadlineOf(view) is not null && !needsPicture)
                continue;
            try
            {
                var (_, plan, results) = await archive.OpenAsync(view.Id, cancellation);
                var shown = plan.Presentation;
                if (HeadlineOf(view) is null)
                    _headlines.Set(view.Id, shown.IsCheap ? await shown.HeadlineAsync(results, cancellation) : "", kept);
                if (!needsPicture)
                    continue;
                var figure = shown.IsCheap ? await shown.FigureAsync(results, FigureChoice.Usual, cancellation) : null;
                _pictures.Set(view.Id, figure?.HasValues() == true ? Thumbnail.Of(figure) : null, kept);
            }
            catch (RefusedException)
            {
                // It was deleted meanwhile.
            }
        }
    }

    public void Dispose()
    {
        _headlines.Dispose();
        _pictures.Dispose();
    }
}
