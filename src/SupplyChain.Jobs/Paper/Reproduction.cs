using System.Collections.Concurrent;
using System.Text.Json.Serialization;
using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Paper;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Jobs.Paper;

/// <param name="Example">The file in examples/, without its extension.</param>
/// <param name="Experiment">The stored experiment with that request, if there is one.</param>
/// <param name="Reading">What is set in place of the file's own value, if anything.</param>
public sealed record PresetState(string Example, ExperimentView? Experiment, Reading? Reading = null)
{
    [JsonIgnore]
    public bool IsDoneOrUnderWay => Experiment is { State: ExperimentState.Succeeded } or { IsActive: true };

    public Preset ToPreset() => new(Example, Reading);
}

/// <summary>A card under one reading, which is null if there is no other. It has findings once its experiments have succeeded.</summary>
public sealed record ReadingState(Reading? Reading, IReadOnlyList<Finding> Findings)
{
    [JsonIgnore]
    public IReadOnlyList<Figure> Figures { get; init; } = [];
}

/// <summary>A card at one size.</summary>
/// <param name="Findings">Those of the first reading, by which the paper is judged.</param>
public sealed record CardState(
    string Id,
    string Source,
    string Title,
    string Claim,
    PresetSize Size,
    IReadOnlyList<PresetState> Presets,
    IReadOnlyList<Finding> Findings
)
{
    public IReadOnlyList<ReadingState> Readings { get; init; } = [];

    /// <summary>False if it tests something that the paper does not claim, and so can neither agree nor disagree with it.</summary>
    public bool IsPapersClaim { get; init; } = true;

    /// <summary>The worst of its findings.</summary>
    public Verdict? Verdict => Findings.Count == 0 ? null : Findings.Max(finding => finding.Verdict);

    /// <summary>Each quantity once, with what every reading finds for it.</summary>
    public IEnumerable<(Finding First, IEnumerable<Finding?> ByReading)> SideBySide() =>
        from first in Readings.SelectMany(reading => reading.Findings).DistinctBy(finding => finding.Quantity)
        select (
            first,
            Readings.Select(reading => reading.Findings.FirstOrDefault(finding => finding.Quantity == first.Quantity))
        );
}

/// <summary>Holds the paper's results against the archive, and submits the presets that the archive lacks.</summary>
public sealed class Reproduction(ExperimentArchive archive, ExperimentService experiments) : IDisposable
{
    private static readonly string[] Labels = ["name", "tags", "notes"];

    // Finished experiments never change, so a card is measured again only when other experiments stand behind it.
    private readonly ConcurrentDictionary<
        (string Card, PresetSize Size, Reading? Reading),
        (Guid[] From, ReadingState State)
    > _measured = [];
    private readonly ConcurrentDictionary<Guid, string> _requests = [];
    private readonly SemaphoreSlim _submitting = new(1);

    public async Task<IReadOnlyList<CardState>> ReadAsync(
        IReadOnlyList<PaperCard> cards,
        PresetSize size,
        CancellationToken cancellation = default
    )
    {
        var stored = await StatesAsync(cards, size, cancellation);
        var states = new List<CardState>();
        foreach (var card in cards)
        {
            List<ReadingState> readings = [];
            foreach (var reading in card.Readings)
            {
                var views = card.Presets.Select(name => stored[Preset.Of(name, size, reading)].Experiment).ToList();
                readings.Add(
                    views.All(view => view?.State == ExperimentState.Succeeded)
                        ? await MeasureAsync(card, size, reading, [.. views.Select(view => view!.Id)], cancellation)
                        : new(reading, [])
                );
            }
            PresetState[] presets = [.. PresetsOf([card], size).Select(preset => stored[preset])];
            states.Add(
                new(card.Id, card.Source, card.Title, card.Claim, size, presets, readings[0].Findings)
                {
                    Readings = readings,
                    IsPapersClaim = card.Topic is not null,
                }
            );
        }
        return states;
    }

    /// <summary>Submits each preset of the cards that has neither succeeded nor is under way.</summary>
    public async Task RunAsync(
        IEnumerable<PaperCard> cards,
        PresetSize size,
        Caller caller,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        await _submitting.WaitAsync(cancellation);
        try
        {
            var missing = (await StatesAsync(cards, size, cancellation)).Where(preset => !preset.Value.IsDoneOrUnderWay);
            foreach (var example in missing.Select(preset => preset.Key.Example))
                await experiments.SubmitAsync(example.Kind, example.Request, caller, cancellation: cancellation);
        }
        finally
        {
            _submitting.Release();
        }
    }

    /// <summary>The experiment that has this request, whatever it is called and tagged.</summary>
    public async Task<ExperimentView?> FindAsync(ExperimentRequest request, CancellationToken cancellation = default) =>
        Best(await StoredAsync([request], cancellation), request);

    public void Dispose() => _submitting.Dispose();

    private static IEnumerable<Preset> PresetsOf(IEnumerable<PaperCard> cards, PresetSize size) =>
        cards
            .SelectMany(card => card.Readings.SelectMany(_ => card.Presets, (reading, name) => Preset.Of(name, size, reading)))
            .Distinct();

    private async Task<Dictionary<Preset, PresetState>> StatesAsync(
        IEnumerable<PaperCard> cards,
        PresetSize size,
        CancellationToken cancellation
    )
    {
        var requests = new Dictionary<Preset, ExperimentRequest>();
        foreach (var preset in PresetsOf(cards, size))
        {
            var (_, kind, request) = preset.Example;
            requests[preset] = (await RequestReader.ReadAsync(kind, request, Limits.None, cancellation: cancellation)).Request;
        }
        var stored = await StoredAsync(requests.Values, cancellation);
        return requests.ToDictionary(
            one => one.Key,
            one => new PresetState(one.Key.FileName, Best(stored, one.Value), one.Key.Reading)
        );
    }

    private static ExperimentView? Best(ILookup<string, ExperimentView> stored, ExperimentRequest request) =>
        stored[Unlabelled(request)]
            .MaxBy(view =>
                view.State == ExperimentState.Succeeded ? 2
                : view.IsActive ? 1
                : 0
            );

    private static string Unlabelled(ExperimentRequest request)
    {
        var json = request.Json.DeepClone().AsObject();
        foreach (string label in Labels)
            json.Remove(label);
        return json.ToJsonString();
    }

    // Only what this engine simulated here counts as a measurement: a bundle can hold any numbers.
    private async Task<ILookup<string, ExperimentView>> StoredAsync(
        IEnumerable<ExperimentRequest> requests,
        CancellationToken cancellation
    )
    {
        var views = await archive.ResemblingAsync(requests, cancellation);

        // A stored request lacks the fields that later releases fill in, so it is read again.
        foreach (var view in views.Where(view => !_requests.ContainsKey(view.Id)))
            _requests[view.Id] = Unlabelled((await archive.OpenAsync(view.Id, cancellation)).Plan.Request);
        return views.ToLookup(view => _requests[view.Id]);
    }

    private async Task<ReadingState> MeasureAsync(
        PaperCard card,
        PresetSize size,
        Reading? reading,
        Guid[] ids,
        CancellationToken cancellation
    )
    {
        if (_measured.TryGetValue((card.Id, size, reading), out var known) && known.From.SequenceEqual(ids))
            return known.State;
        var evidence = new List<Evidence>();
        foreach (var id in ids)
        {
            var opened = await archive.OpenAsync(id, cancellation);
            var rows = await opened.Results.RowsAsync(cancellation).ToListAsync(cancellation);
            evidence.Add(new(opened.Plan, rows, await archive.AnalyseAsync(opened, cancellation)));
        }
        var (findings, figures) = card.Under(reading, [.. evidence]);
        return (_measured[(card.Id, size, reading)] = (ids, new(reading, findings) { Figures = figures })).State;
    }
}
