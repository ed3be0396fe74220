using SupplyChain.Experiments.Networks;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;

namespace SupplyChain.Dashboard.Networks;

/// <summary>The edits that a visitor has typed and not yet saved, and the network as they would leave it.</summary>
/// <param name="changed">Hears when there is something new to show.</param>
public sealed class EditDraft(SupplyNetwork saved, Action changed)
{
    private static readonly TimeSpan Typing = TimeSpan.FromMilliseconds(200);

    private readonly HashSet<NetworkPart> _added = [];
    private Task _work = Task.CompletedTask;
    private int _revision;

    public OrderedDictionary<NetworkPart, NetworkEdit> Edits { get; } = [];

    /// <summary>Texts that are no value. They stay in their fields, and out of the edits.</summary>
    public Dictionary<(NetworkPart Part, string Attribute), string> Refused { get; } = [];

    /// <summary>The form's first choices for this network, and then the visitor's.</summary>
    public Parameters Economy { get; private set; } =
        Parameters.DemandLed with
        {
            Network = saved,
            PoolBy = RiskyDefaults.IsTableOfRegions(saved) ? PoolBy.Sector : PoolBy.Product,
            AssumedNeed = RiskyDefaults.IsDenseWithoutNeeds(saved) ? AssumedNeed.ByShare : AssumedNeed.Critical,
        };

    public SupplyNetwork Network => Economy.Network!;

    /// <summary>Null until <see cref="RefreshAsync"/> has been called.</summary>
    public UsedInputs? Used { get; private set; }

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public IReadOnlyList<string> Faults { get; private set; } = [];

    /// <summary>The links whose own stock goes before their customer's.</summary>
    public List<int> Overriding { get; private set; } = OverriddenStocks.In(saved, _ => true);

    public bool IsEmpty => Edits.Count + Refused.Count == 0;

    public string? Typed(NetworkPart part, string attribute) =>
        Refused.GetValueOrDefault((part, attribute)) ?? Edits.GetValueOrDefault(part)?.Set.GetValueOrDefault(attribute);

    public Task AddAsync(NetworkPart link, string flow)
    {
        (Edits[link], _) = (
            new(link, saved.Flows is null ? [] : new Dictionary<string, string> { ["flow"] = flow }),
            _added.Add(link)
        );
        return RefreshAsync();
    }

    public Task RemoveAsync(NetworkPart link)
    {
        if (!Forget(link))
            Edits[link] = new(link, new Dictionary<string, string>(), Remove: true);
        return RefreshAsync();
    }

    public Task UndoAsync(params IEnumerable<NetworkPart> parts)
    {
        // From the end, where removing is quick.
        foreach (var part in parts.Reverse())
            Forget(part);
        return RefreshAsync();
    }

    public Task AssumeAsync(Parameters economy)
    {
        Economy = economy;
        return RefreshAsync();
    }

    /// <summary>Applies the edits, once typing pauses.</summary>
    public async Task RefreshAsync()
    {
        int revision = ++_revision;
        changed();
        await Task.WhenAll(Task.Delay(Used is null ? TimeSpan.Zero : Typing), _work);
        if (revision != _revision)
            return;
        var (edits, economy) = (Edits.Values.ToList(), Economy);
        var work = Task.Run(() =>
        {
            var editor = edits.Count == 0 ? null : new NetworkEditor(saved, edits);
            economy = economy with { Network = editor?.Edited ?? saved };
            return (editor, new UsedInputs(economy), OverriddenStocks.In(economy.Network, _ => true));
        });
        _work = work;
        var (editor, used, overriding) = await work;
        if (revision != _revision)
            return;
        (Economy, Used, Overriding) = (economy, used, overriding);
        Warnings = [.. editor?.Warnings.Where(warning => !OverriddenStocks.IsWarning(warning)) ?? []];
        Faults = [.. editor?.Faults.Select(fault => $"{edits[fault.Edit].Part}: the {fault.Field} {fault.Reason}") ?? []];
        changed();
    }

    internal Task SetAsync(IEnumerable<NetworkPart> parts, AttributeKind kind, string text)
    {
        bool isRefused = NetworkEditor.Parse(kind, text).Refusal is not null;
        foreach (var part in parts.Where(part => Edits.GetValueOrDefault(part) is not { Remove: true }))
        {
            if (isRefused)
                Refused[(part, kind.Name)] = text;
            else
            {
                Refused.Remove((part, kind.Name));
                var set = Edits.GetValueOrDefault(part)?.Set.ToDictionary() ?? [];
                set[kind.Name] = text;
                Edits[part] = new(part, set);
            }
        }
        return RefreshAsync();
    }

    /// <summary>Answers whether it was a link that the visitor had added.</summary>
    private bool Forget(NetworkPart part)
    {
        Edits.Remove(part);
        foreach (var key in Refused.Keys.Where(key => key.Part == part))
            Refused.Remove(key);
        return _added.Remove(part);
    }
}
