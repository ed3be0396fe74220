using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing;

namespace SupplyChain.Archive.Networks;

// A network that is made from another, and keeps its name, is its next version. Together they are a family.
public sealed partial class NetworkStore
{
    private const int FamilyLocks = 0x5C_FA3;

    /// <param name="name">By default the parent's. Under another name it is a network of its own.</param>
    /// <param name="units">By default the parent's.</param>
    /// <param name="once">Whether to answer with a network of the same name, parent and content, if there is one.</param>
    public async Task<NetworkView> SaveAsync(
        ImportedNetwork imported,
        string? name,
        Caller caller,
        Guid? parentId = null,
        Units? units = null,
        bool once = false,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        var (network, warnings, notes) = imported;
        byte[] content = NetworkCodec.Encode(network);
        var (parent, before) = parentId is { } id ? await OpenAsync(id, cancellation) : default;
        string? change = parent is null ? null : await Task.Run(() => NetworkChanges.Summary(before, network), cancellation);

        await using var db = await contexts.CreatePatientAsync(cancellation);
        using var transaction = ArchiveContext.BeginTransaction();
        await LockAsync(db, parent?.Family.ToString() ?? CheckName(name), cancellation);
        var versions = db.Networks.Where(Network.IsOf(parent?.Family));
        var newest = await versions
            .OrderByDescending(n => n.Version)
            .Select(n => new { n.Name, n.Version })
            .FirstOrDefaultAsync(cancellation);
        name = CheckName(string.IsNullOrWhiteSpace(name) ? newest?.Name : name);
        var alike = db.Networks.Where(n =>
            n.DeletedAt == null && n.ParentId == parentId && n.Name == name && n.Content == content
        );
        if (once && await alike.Select(NetworkView.From(db)).FirstOrDefaultAsync(cancellation) is { } twin)
            return twin;

        bool isVersion = newest?.Name == name;
        if (isVersion && await versions.AnyAsync(n => n.DeletedAt == null && n.Version > parent!.Version, cancellation))
            warnings =
            [
                .. warnings,
                $"Version {Format.Count(newest!.Version + 1)} was made from version {Format.Count(parent!.Version)}, so it lacks the changes of those between.",
            ];
        var stored = new Network
        {
            Name = name,
            Author = caller.Name,
            CreatedAt = clock.GetUtcNow(),
            Firms = network.Firms,
            Links = network.Links.Count,
            Content = content,
            Warnings = [.. warnings],
            Details = new ImportDetails(
                imported.Layout.CriticalShare,
                notes,
                imported.Layout.Stated,
                units ?? parent?.Units()
            ).ToJson(),
            ParentId = parentId,
            FamilyId = isVersion ? parent!.Family : null,
            Version = isVersion ? newest!.Version + 1 : 1,
            Change = change,
        };
        db.Networks.Add(stored);
        await db.SaveChangesAsync(cancellation);
        var view = await db.Networks.Where(n => n.Id == stored.Id).Select(NetworkView.From(db)).SingleAsync(cancellation);
        transaction.Complete();
        return view;
    }

    /// <exception cref="InvalidRequestException">An edit is wrong.</exception>
    public async Task<NetworkView> SaveEditsAsync(
        Guid id,
        IReadOnlyList<NetworkEdit> edits,
        string? name,
        Caller caller,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        var (view, network) = await OpenAsync(id, cancellation);
        var edited = await Task.Run(() => new NetworkEditor(network, edits).After(view.With(network)), cancellation);
        return await SaveAsync(edited, name, caller, id, once: true, cancellation: cancellation);
    }

    /// <summary>A new edition with the attributes of one network, or else with a warning of those that the other's layout does not bring.</summary>
    /// <exception cref="InvalidRequestException">There is no such network.</exception>
    public async Task<ImportedNetwork> CarryOverAsync(
        ImportedNetwork edition,
        Guid? attributesOf,
        Guid? layoutOf,
        CancellationToken cancellation = default
    )
    {
        if ((attributesOf ?? layoutOf) is not { } id)
            return edition;
        if (await FindAsync(id, cancellation) is not { } view || await DecodeAsync(id, cancellation) is not { } earlier)
            throw new InvalidRequestException(
                attributesOf is null ? nameof(layoutOf) : nameof(attributesOf),
                NotFound(id).Message
            );
        return attributesOf is null
            ? NetworkChanges.WarnOfDropped(earlier, view.Title(), edition)
            : await Task.Run(() => NetworkChanges.CarryOver(earlier, view.Title(), edition), cancellation);
    }

    /// <summary>Changes its units, or the name of all its versions.</summary>
    /// <param name="changes">An object with any of name, period, unit and step.</param>
    /// <exception cref="RefusedException">It is somebody else's, or not there.</exception>
    public async Task<NetworkView> EditAsync(
        Guid id,
        JsonElement changes,
        Caller caller,
        CancellationToken cancellation = default
    )
    {
        var (name, rest) = TakeName(changes);
        var family = (await GetAsync(id, cancellation)).Family;
        await using (var db = await contexts.CreateDbContextAsync(cancellation))
        {
            using var transaction = ArchiveContext.BeginTransaction();
            await LockAsync(db, family.ToString(), cancellation);
            var (one, versions) = (db.Networks.Where(n => n.Id == id), db.Networks.Where(Network.IsOf(family)));
            var stored = await one.Select(n => new { n.Author, n.Details }).SingleOrDefaultAsync(cancellation)
                ?? throw NotFound(id);
            var details = ImportDetails.Parse(stored.Details);
            var units = (details.Units ?? Units.None).Edit(rest);
            if (name is null || units != (details.Units ?? Units.None))
            {
                caller.MustOwn(stored.Author);
                string edited = (details with { Units = units }).ToJson();
                await one.ExecuteUpdateAsync(network => network.SetProperty(n => n.Details, edited), cancellation);
            }
            if (name is not null)
            {
                // Anybody may add a version, which must not give them the others.
                caller.MustOwn(
                    await versions
                        .OrderBy(n => n.DeletedAt != null)
                        .ThenBy(n => n.Version)
                        .Select(n => n.Author)
                        .FirstAsync(cancellation)
                );
                await versions.ExecuteUpdateAsync(network => network.SetProperty(n => n.Name, name), cancellation);
            }
            transaction.Complete();
        }
        return await GetAsync(id, cancellation);
    }

    /// <summary>All versions of the network that this one belongs to, newest first.</summary>
    public async Task<IReadOnlyList<NetworkView>> VersionsAsync(NetworkView view, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var versions = db.Networks.Where(Network.IsOf(view.Family)).Where(n => n.DeletedAt == null);
        return await versions.OrderByDescending(n => n.Version).Select(NetworkView.From(db)).ToListAsync(cancellation);
    }

    /// <summary>For each network of an experiment, its newest version. Empty if none is newer, or if the experiment compares versions.</summary>
    public async Task<Dictionary<Guid, NetworkView>> NewerAsync(
        ExperimentRequest request,
        CancellationToken cancellation = default
    )
    {
        var newest = new Dictionary<Guid, NetworkView>();
        foreach (var id in request.NetworkId is { } only ? [only] : request.VariedNetworks.Keys)
            newest[id] = await GetAsync((await GetAsync(id, cancellation)).Latest, cancellation);
        return newest.Any(each => each.Key != each.Value.Id) && newest.DistinctBy(each => each.Value.Id).Count() == newest.Count
            ? newest
            : [];
    }

    private static (string? Name, JsonElement Others) TakeName(JsonElement changes)
    {
        if (changes.ValueKind != JsonValueKind.Object || !changes.TryGetProperty("name", out var name))
            return (null, changes);
        var others = changes.EnumerateObject().Where(field => field.Name != "name").DistinctBy(field => field.Name);
        return name.ValueKind == JsonValueKind.String && !string.IsNullOrWhiteSpace(name.GetString())
            ? (
                CheckName(name.GetString()),
                JsonSerializer.SerializeToElement(others.ToDictionary(field => field.Name, field => field.Value))
            )
            : throw new InvalidRequestException("name", "name must be text, and not blank.");
    }

    private static Task<int> LockAsync(ArchiveContext db, string key, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({FamilyLocks}, hashtext({key}))", cancellation);
}
