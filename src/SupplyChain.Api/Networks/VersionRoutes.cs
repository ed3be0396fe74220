using SupplyChain.Api.Experiments;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Networks;
using SupplyChain.Jobs;
using static SupplyChain.Api.Networks.NetworkRoutes;

namespace SupplyChain.Api.Networks;

/// <summary>Looking into a network, changing it, and running again on the result.</summary>
internal sealed class VersionRoutes : IRoutes
{
    public void Map(RouteGroupBuilder api)
    {
        var one = api.MapGroup("networks/{id:guid}").WithTags("Networks");
        one.MapGet("inputs", Inputs).WithSummary("A firm's inputs, as the demand-led model uses them");
        one.MapPost("edits", SaveEdits)
            .WithSummary("Its next version, with values set and links added or removed")
            .Accepts<NetworkEdits>("application/json", "*/*");
        one.MapGet("versions", Versions).WithSummary("All its versions, newest first");
        one.MapGet("changes", Changes).WithSummary("How it differs from another network, by default its parent");
        api.MapPost("experiments/{id:guid}/rerun", Rerun)
            .WithTags("Experiments")
            .WithSummary("Run it again on another network, by default the newest version of its own");
    }

    private static async Task<InputList> Inputs(
        Guid id,
        string? firm,
        string? poolBy,
        string? assumedNeed,
        NetworkStore store,
        CancellationToken cancellation
    ) => new(UsedInputs.Of((await store.OpenAsync(id, cancellation)).Content, firm ?? "", poolBy, assumedNeed));

    private static async Task<NetworkPage> Versions(Guid id, NetworkStore store, CancellationToken cancellation) =>
        new(await store.VersionsAsync(await store.GetAsync(id, cancellation), cancellation), null);

    private static async Task<ChangeList> Changes(Guid id, string? from, NetworkStore store, CancellationToken cancellation)
    {
        var (view, network) = await store.OpenAsync(id, cancellation);
        var other = RequestInput.Id(from, nameof(from))
            ?? view.Parent
            ?? throw new InvalidRequestException(nameof(from), "from is required, since this network was not made from another.");
        return new(NetworkChanges.Between((await store.OpenAsync(other, cancellation)).Content, network));
    }

    private static async Task<Created<NetworkView>> SaveEdits(Guid id, HttpContext http, NetworkStore store)
    {
        var (name, edits) = NetworkEdit.Read(await http.ReadJsonAsync());
        return Created(await store.SaveEditsAsync(id, edits, name, Caller.From(http.User), http.RequestAborted));
    }

    private static async Task<Accepted<ExperimentView>> Rerun(
        Guid id,
        string? network,
        HttpContext http,
        ExperimentService experiments
    )
    {
        var experiment = await experiments.RunAgainAsync(
            id,
            RequestInput.Id(network, nameof(network)),
            Caller.From(http.User),
            http.RequestAborted
        );
        return TypedResults.Accepted(ExperimentRoutes.Location(experiment), experiment);
    }
}

internal sealed record InputList(IEnumerable<UsedLink> Rows);

internal sealed record ChangeList(IEnumerable<NetworkChange> Rows);

/// <param name="Name">Under another name, the result is a network of its own and no version.</param>
internal sealed record NetworkEdits(IReadOnlyList<FirmOrLinkEdit> Edits, string? Name = null);

/// <param name="Set">Values by attribute, such as stock or flow. Null forgets one.</param>
internal sealed record FirmOrLinkEdit(
    string? Firm = null,
    string? Supplier = null,
    string? Customer = null,
    string? Product = null,
    Dictionary<string, object?>? Set = null,
    bool Remove = false
);
