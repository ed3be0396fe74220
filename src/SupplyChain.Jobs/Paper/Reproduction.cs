using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Queries;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Paper;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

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
        IEnumerable<PaperCard> cards,
        PresetSize size,
        CancellationToken cancellation = default
    )
    {
        var stored = await TaggedAsync(Preset.Tag, cancellation);
        var states = new List<CardState>();
        foreach (var card in cards)
        {
            var presets = new List<PresetState>();
            foreach (var example in card.Presets.Select(name => Preset.Of(name, size)))
                presets.Add(await StateAsync(stored, example, cancellation));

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
            var stored = await TaggedAsync(Preset.Tag, cancellation);
            foreach (var example in cards.SelectMany(card => card.Presets).Distinct().Select(name => Preset.Of(name, size)))
            {
                if (!(await StateAsync(stored, example, cancellation)).IsDoneOrUnderWay)
                    await experiments.SubmitAsync(example.Kind, example.Request, caller, cancellation: cancellation);
            }
        }
        finally
        {
            _submitting.Release();
        }
    }

    /// <summary>The experiment with that tag whose request is this complete one, whatever it is called.</summary>
    public async Task<ExperimentView?> FindAsync(string tag, JsonObject request, CancellationToken cancellation = default) =>
        Best(await TaggedAsync(tag, cancellation), request);

    public void Dispose() => _submitting.Dispose();

    private static async Task<PresetState> StateAsync(
        ILookup<string, ExperimentView> stored,
        Example example,
        CancellationToken cancellation
    )
    {
        var plan = await RequestReader.ReadAsync(example.Kind, example.Request, Limits.None, cancellation: cancellation);
        return new(example.Name, Best(stored, plan.Request.Json));
    }

    private static ExperimentView? Best(ILookup<string, ExperimentView> stored, JsonObject request) =>
        stored[Unlabelled(request.DeepClone().AsObject())]
            .MaxBy(view =>
                view.State == ExperimentState.Succeeded ? 2
                : view.IsActive ? 1
                : 0
            );

    private static string Unlabelled(JsonObject request)
    {
        foreach (string label in Labels)
            request.Remove(label);
        return request.ToJsonString();
    }

    // Only what this engine simulated here counts as a measurement: a bundle can hold any numbers.
    private async Task<ILookup<string, ExperimentView>> TaggedAsync(string tag, CancellationToken cancellation)
    {
        var views = new List<ExperimentView>();
        string? cursor = null;
        do
        {
            var page = await archive.ListAsync(
                new()
                {
                    Tags = [tag],
                    Limit = ExperimentQuery.MaxLimit,
                    Cursor = cursor,
                },
                cancellation
            );
            views.AddRange(page.Items.Where(view => view is { EngineVersion: Simulation.EngineVersion, ImportedFrom: null }));
            cursor = page.Next;
        } while (cursor is not null);

        // A stored request lacks the fields that later releases fill in, so it is read again.
        foreach (var view in views.Where(view => !_requests.ContainsKey(view.Id)))
            _requests[view.Id] = Unlabelled(
                (await archive.OpenAsync(view.Id, cancellation)).Plan.Request.Json.DeepClone().AsObject()
            );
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
