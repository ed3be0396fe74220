using System.Collections.Concurrent;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Configuration;
using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;
using static System.FormattableString;

namespace SupplyChain.Archive.Networks;

/// <summary>The stored networks. As an <see cref="INetworkSource"/> it gives those that a new request may use.</summary>
public sealed partial class NetworkStore(IDbContextFactory<ArchiveContext> contexts, IConfiguration settings, TimeProvider clock)
    : INetworkSource,
        IDisposable
{
    public const int DefaultPageSize = 50,
        MaxPageSize = 500;
    private const long LinksCached = 20_000_000;

    private readonly ConcurrentDictionary<Guid, ImportProgress> _reading = [];
    private readonly MemoryCache _decoded = new(new MemoryCacheOptions { SizeLimit = LinksCached });
    private readonly SemaphoreSlim _decoding = new(1);

    public ImportLimits ImportLimits { get; } = settings.GetSection("Limits:Import").Get<ImportLimits>() ?? new();

    /// <summary>For requests that were accepted before, whose network may have been deleted since.</summary>
    public INetworkSource IncludingDeleted => new AnyNetwork(this);

    public async Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db.Networks.AnyAsync(network => network.Id == id && network.DeletedAt == null, cancellation)
            ? await DecodeAsync(id, cancellation)
            : null;
    }

    public async Task<string?> NameAsync(Guid id, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db
            .Networks.Where(network => network.Id == id)
            .Select(network => NetworkView.TitleOf(network.Name, network.Version))
            .SingleOrDefaultAsync(cancellation);
    }

    public async Task<Units> UnitsAsync(Guid id, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var details = db.Networks.Where(network => network.Id == id).Select(network => network.Details);
        return ImportDetails.Parse(await details.SingleOrDefaultAsync(cancellation)).Units ?? Units.None;
    }

    /// <summary>Reads a file and stores its network, unless that is stored under this name already.</summary>
    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public async Task<NetworkView> ImportAsync(
        Stream file,
        string? name,
        ImportOptions options,
        Caller caller,
        Units? units = null,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        using var received = await ImportFile.ReceiveAsync(file, ImportLimits, cancellation: cancellation);
        return await SaveAsync(
            await ReadAsync(received, options, null, cancellation),
            name,
            caller,
            null,
            units,
            once: true,
            cancellation
        );
    }

    /// <summary>Reads a file, and stores nothing.</summary>
    /// <param name="ticket">An id under which <see cref="ProgressOf"/> tells how far the reading is.</param>
    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public async Task<ImportedNetwork> ReadAsync(
        ImportFile file,
        ImportOptions options,
        Guid? ticket,
        CancellationToken cancellation = default
    )
    {
        var id = ticket ?? Guid.NewGuid();
        try
        {
            return await Task.Run(
                new NetworkImporter(file, options, ImportLimits, progress => _reading[id] = progress, cancellation).Import,
                cancellation
            );
        }
        finally
        {
            _reading.TryRemove(id, out _);
        }
    }

    public ImportProgress? ProgressOf(Guid ticket) => _reading.GetValueOrDefault(ticket);

    /// <summary>The options with which a stored network was read.</summary>
    /// <exception cref="InvalidRequestException">There is no such network, or it has no layout.</exception>
    public async Task<ImportOptions> LayoutOfAsync(Guid id, CancellationToken cancellation = default) =>
        await FindAsync(id, cancellation) is { Layout.Count: > 0 } view
            ? view.Options()
            : throw new InvalidRequestException("layoutOf", $"There is no network {id} with a stored layout.");

    /// <summary>A stored network with the attributes in a table of firms or of needs. It is not stored yet.</summary>
    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public async Task<ImportedNetwork> DescribeAsync(
        Guid id,
        AttributeTable table,
        ImportFile file,
        ImportOptions options,
        CancellationToken cancellation = default
    )
    {
        var (view, network) = await OpenAsync(id, cancellation);
        return await Task.Run(() => AttributeImporter.Add(view.With(network), table, file, options, ImportLimits), cancellation);
    }

    /// <summary>The name that a network gets.</summary>
    /// <exception cref="InvalidRequestException">It cannot be one.</exception>
    public static string CheckName(string? name)
    {
        name = string.IsNullOrWhiteSpace(name) ? "Untitled network" : name.Trim();
        return name.Length <= Description.MaxNameLength && !name.Any(char.IsControl)
            ? name
            : throw new InvalidRequestException(
                "name",
                Invariant($"name must be one line of at most {Description.MaxNameLength} characters.")
            );
    }

    /// <exception cref="RefusedException">It is not there.</exception>
    public async Task<NetworkView> GetAsync(Guid id, CancellationToken cancellation = default) =>
        await FindAsync(id, cancellation) ?? throw NotFound(id);

    /// <inheritdoc cref="GetAsync"/>
    public async Task<(NetworkView View, SupplyNetwork Content)> OpenAsync(Guid id, CancellationToken cancellation = default) =>
        (await GetAsync(id, cancellation), await DecodeAsync(id, cancellation) ?? throw NotFound(id));

    public async Task<NetworkView?> FindAsync(Guid id, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db
            .Networks.Where(network => network.Id == id && network.DeletedAt == null)
            .Select(NetworkView.From(db))
            .SingleOrDefaultAsync(cancellation);
    }

    /// <summary>A page of networks, newest first, which is the order of their ids.</summary>
    /// <param name="latest">Whether to give only the newest version of each.</param>
    public async Task<NetworkPage> ListAsync(
        string? cursor = null,
        int limit = DefaultPageSize,
        bool latest = false,
        CancellationToken cancellation = default
    )
    {
        var faults = new Faults();
        var before = Guid.AllBitsSet;
        if (limit is < 1 or > MaxPageSize)
            faults.Refuse("limit", Invariant($"must be a whole number from 1 to {MaxPageSize}."));
        if (!string.IsNullOrEmpty(cursor) && !Guid.TryParse(cursor, out before))
            faults.Refuse("cursor", "must be the value of next in an earlier answer.");
        faults.ThrowIfAny();

        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var found = await db
            .Networks.Where(network => network.DeletedAt == null && network.Id < before)
            .Where(network =>
                !latest
                || !db.Networks.Any(other =>
                    other.FamilyId == (network.FamilyId ?? network.Id)
                    && other.Version > network.Version
                    && other.DeletedAt == null
                )
            )
            .OrderByDescending(network => network.Id)
            .Take(limit + 1)
            .Select(NetworkView.From(db))
            .ToListAsync(cancellation);
        return new([.. found.Take(limit)], found.Count > limit ? found[^2].Id.ToString() : null);
    }

    /// <summary>The newest experiments that use any of these networks.</summary>
    public async Task<IReadOnlyList<ExperimentView>> ExperimentsAsync(
        Guid[] ids,
        int limit,
        CancellationToken cancellation = default
    )
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var found = await db
            .Experiments.Where(e =>
                (ids.Contains(e.NetworkId!.Value) || e.VariedNetworkIds.Any(id => ids.Contains(id))) && e.DeletedAt == null
            )
            .OrderByDescending(e => e.Number)
            .Take(limit)
            .AsNoTracking()
            .ToListAsync(cancellation);
        return found.ConvertAll(experiment => ExperimentView.Of(experiment, clock.GetUtcNow()));
    }

    /// <exception cref="RefusedException">It is in use, somebody else's, or not there.</exception>
    public async Task DeleteAsync(Guid id, Caller caller, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        using var transaction = ArchiveContext.BeginTransaction();
        // Waits for any experiment that is being stored with this network, so that it is counted.
        await db.Database.ExecuteSqlAsync($"SELECT 1 FROM networks WHERE id = {id} FOR UPDATE", cancellation);

        var live = db.Networks.Where(network => network.Id == id && network.DeletedAt == null);
        var view = await live.Select(NetworkView.From(db)).SingleOrDefaultAsync(cancellation) ?? throw NotFound(id);
        caller.MustOwn(view.Author);
        if (view.Experiments > 0)
        {
            throw new RefusedException(
                Refusal.Conflict,
                view.Experiments == 1
                    ? "The network is in use by an experiment. Delete that first."
                    : Invariant($"The network is in use by {view.Experiments} experiments. Delete those first.")
            );
        }

        await live.ExecuteUpdateAsync(network => network.SetProperty(n => n.DeletedAt, clock.GetUtcNow()), cancellation);
        transaction.Complete();
    }

    public static RefusedException NotFound(Guid id) => new(Refusal.NotFound, $"There is no network {id}.");

    public void Dispose()
    {
        _decoded.Dispose();
        _decoding.Dispose();
    }

    private async Task<SupplyNetwork?> DecodeAsync(Guid id, CancellationToken cancellation)
    {
        if (_decoded.TryGetValue(id, out SupplyNetwork? cached))
            return cached;

        // One at a time, or callers that come at once would each hold a copy.
        await _decoding.WaitAsync(cancellation);
        try
        {
            return _decoded.Get<SupplyNetwork>(id) ?? await ReadIntoCacheAsync(id, cancellation);
        }
        finally
        {
            _decoding.Release();
        }
    }

    private async Task<SupplyNetwork?> ReadIntoCacheAsync(Guid id, CancellationToken cancellation)
    {
        await using var db = await contexts.CreatePatientAsync(cancellation);
        byte[]? content = await db
            .Networks.Where(network => network.Id == id)
            .Select(network => network.Content)
            .SingleOrDefaultAsync(cancellation);
        if (content is null)
            return null;

        var decoded = NetworkCodec.Decode(content);
        return _decoded.Set(
            id,
            decoded,
            new MemoryCacheEntryOptions
            {
                Size = decoded.Firms + decoded.Links.Count,
                SlidingExpiration = TimeSpan.FromMinutes(10),
            }
        );
    }

    private sealed class AnyNetwork(NetworkStore store) : INetworkSource
    {
        public Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default) =>
            store.DecodeAsync(id, cancellation);

        public Task<string?> NameAsync(Guid id, CancellationToken cancellation = default) => store.NameAsync(id, cancellation);

        public Task<Units> UnitsAsync(Guid id, CancellationToken cancellation = default) => store.UnitsAsync(id, cancellation);
    }
}
