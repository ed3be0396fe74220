using System.Collections.Concurrent;
using System.Text.Json.Serialization;
using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Paper;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Jobs.Paper;

/// <param name="Example">The file in examples/, without its extension.</param>
/// <param name="Experiment">The stored experiment with that request, if there is one.</param>
public sealed record PresetState(string Example, ExperimentView? Experiment)
{
    [JsonIgnore]
    public bool IsDoneOrUnderWay => Experiment is { State: ExperimentState.Succeeded } or { IsActive: true };
}

/// <summary>A card at one size. It has findings once all of its experiments have succeeded.</summary>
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
    /// <inheritdoc cref="PaperCard.View"/>
    [JsonIgnore]
    public string View { get; init; } = "";

    /// <inheritdoc cref="PaperCard.IsPapersClaim"/>
    public bool IsPapersClaim { get; init; } = true;

    [JsonIgnore]
    public string Topic { get; init; } = "";

    [JsonIgnore]
    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>The worst of its findings.</summary>
    public Verdict? Verdict => Findings.Count == 0 ? null : Findings.Max(finding => finding.Verdict);
}

/// <summary>Holds the paper's results against the archive, and submits the presets that the archive lacks.</summary>
public sealed class Reproduction(ExperimentArchive archive, ExperimentService experiments) : IDisposable
{
    private static readonly string[] Labels = ["name", "tags", "notes"];

    // Finished experiments never change, so a card is measured again only when other experiments stand behind it.
    private readonly ConcurrentDictionary<
        (string Card, PresetSize Size),
        (Guid[] From, Finding[] Findings, Figure[] Figures)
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
            PresetState[] presets = [.. card.Presets.Select(name => stored[name])];
            bool finished = presets.All(preset => preset.Experiment?.State == ExperimentState.Succeeded);
            var (findings, figures) = finished
                ? await MeasureAsync(card, size, [.. presets.Select(preset => preset.Experiment!.Id)], cancellation)
                : ([], []);
            states.Add(
                new(card.Id, card.Source, card.Title, card.Claim, size, presets, findings)
                {
                    View = card.View,
                    IsPapersClaim = card.IsPapersClaim,
                    Topic = card.Topic ?? $"“{card.Title}”",
                    Figures = figures,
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
            foreach (
                var preset in (await StatesAsync(cards, size, cancellation)).Values.Where(preset => !preset.IsDoneOrUnderWay)
            )
            {
                var example = Example.Named(preset.Example);
                await experiments.SubmitAsync(example.Kind, example.Request, caller, cancellation: cancellation);
            }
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

    /// <summary>The state of each of the cards' presets, by the preset's name.</summary>
    private async Task<Dictionary<string, PresetState>> StatesAsync(
        IEnumerable<PaperCard> cards,
        PresetSize size,
        CancellationToken cancellation
    )
    {
        var requests = new Dictionary<string, ExperimentRequest>();
        foreach (string name in cards.SelectMany(card => card.Presets).Distinct())
        {
            var example = Preset.Of(name, size);
            requests[name] = (
                await RequestReader.ReadAsync(example.Kind, example.Request, Limits.None, cancellation: cancellation)
            ).Request;
        }
        var stored = await StoredAsync(requests.Values, cancellation);
        return requests.ToDictionary(
            one => one.Key,
            one => new PresetState(Preset.Of(one.Key, size).Name, Best(stored, one.Value))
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

    private async Task<(Finding[], Figure[])> MeasureAsync(
        PaperCard card,
        PresetSize size,
        Guid[] ids,
        CancellationToken cancellation
    )
    {
        if (_measured.TryGetValue((card.Id, size), out var known) && known.From.SequenceEqual(ids))
            return (known.Findings, known.Figures);
        var evidence = new List<Evidence>();
        foreach (var id in ids)
        {
            var opened = await archive.OpenAsync(id, cancellation);
            var rows = await opened.Results.RowsAsync(cancellation).ToListAsync(cancellation);
            evidence.Add(new(opened.Plan, rows, await archive.AnalyseAsync(opened, cancellation)));
        }
        Finding[] findings = [.. card.Measure([.. evidence])];
        Figure[] figures = [.. card.Figures([.. evidence]).OfType<Figure>()];
        _measured[(card.Id, size)] = (ids, findings, figures);
        return (findings, figures);
    }
}
