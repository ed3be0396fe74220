using System.Linq.Expressions;
using SupplyChain.Importing;
using SupplyChain.Model.Networks;

namespace SupplyChain.Archive.Networks;

/// <summary>A stored network as the API and the dashboard show it.</summary>
/// <param name="Warnings">What the import changed or assumed.</param>
/// <param name="Notes">How the file was read.</param>
/// <param name="Experiments">How many experiments use it. It can be deleted only when none does.</param>
public sealed record NetworkView(
    Guid Id,
    string Name,
    int Firms,
    int Links,
    double CriticalShare,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> Notes,
    int Experiments,
    string Author,
    DateTimeOffset CreatedAt
)
{
    /// <summary>The options that read its file this way with no guessing. Empty if an earlier release imported it.</summary>
    public IReadOnlyDictionary<string, string> Layout { get; init; } = new Dictionary<string, string>();

    /// <summary>The time that its flows cover, such as "year".</summary>
    public string? Period { get; init; }

    /// <summary>What its flows are counted in, such as "€ million".</summary>
    public string? Unit { get; init; }

    /// <summary>The length of a step, such as "day".</summary>
    public string? Step { get; init; }

    /// <summary>The network that it was made from.</summary>
    public Guid? Parent { get; init; }

    /// <summary>How it differs from its parent, in words.</summary>
    public string? Change { get; init; }

    /// <summary>The id of its first version, which all versions share.</summary>
    public Guid Family { get; init; }

    public int Version { get; init; } = 1;

    /// <summary>The id of its newest version.</summary>
    public Guid Latest { get; init; }

    /// <summary>What tells it from its other versions.</summary>
    public string Title() => TitleOf(Name, Version);

    public Units Units() => new(Period, Unit, Step);

    /// <exception cref="NetworkImportException">The layout came in a bundle, and is not one.</exception>
    public ImportOptions Options() => ImportOptions.Parse(Layout.GetValueOrDefault) with { CriticalShare = CriticalShare };

    /// <summary>What was said at its import, about this content. A network that is made of it starts from that.</summary>
    public ImportedNetwork With(SupplyNetwork content) => new(content, Warnings, Notes) { Layout = Options() };

    internal static string TitleOf(string name, int version) => version == 1 ? name : $"{name}, version {Format.Count(version)}";

    /// <summary>Leaves the network's content in the database.</summary>
    internal static Expression<Func<Network, NetworkView>> From(ArchiveContext db) =>
        network =>
            Of(
                new(
                    network.Id,
                    network.Name,
                    network.Firms,
                    network.Links,
                    0,
                    network.Warnings,
                    Array.Empty<string>(),
                    db.Experiments.Count(e =>
                        (e.NetworkId == network.Id || e.VariedNetworkIds.Contains(network.Id)) && e.DeletedAt == null
                    ),
                    network.Author,
                    network.CreatedAt
                )
                {
                    Parent = network.ParentId,
                    Change = network.Change,
                    Family = network.FamilyId ?? network.Id,
                    Version = network.Version,
                    Latest = db.Networks.Where(other =>
                            other.FamilyId == (network.FamilyId ?? network.Id) && other.DeletedAt == null
                        )
                        .OrderByDescending(other => other.Version)
                        .Select(other => (Guid?)other.Id)
                        .FirstOrDefault()
                        ?? network.Id,
                },
                network.Details
            );

    private static NetworkView Of(NetworkView view, string? details)
    {
        var read = ImportDetails.Parse(details);
        return view with
        {
            CriticalShare = read.CriticalShare,
            Notes = read.Notes ?? [],
            Layout = read.Layout ?? new Dictionary<string, string>(),
            Period = read.Units?.Period,
            Unit = read.Units?.Unit,
            Step = read.Units?.Step,
        };
    }
}

/// <summary>What an import would store.</summary>
/// <param name="TotalOutput">The firms' output together, if the network fixes it.</param>
/// <param name="Layout">The options that read the file this way with no guessing.</param>
public sealed record NetworkDraft(
    string Name,
    int Firms,
    int Links,
    double? TotalOutput,
    double CriticalShare,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> Notes,
    IReadOnlyDictionary<string, string> Layout
)
{
    public static NetworkDraft Of(ImportedNetwork imported, string? name)
    {
        var (network, warnings, notes) = imported;
        return new(
            NetworkStore.CheckName(name),
            network.Firms,
            network.Links.Count,
            imported.TotalOutput,
            imported.Layout.CriticalShare,
            warnings,
            notes,
            imported.Layout.Stated
        );
    }
}

/// <param name="Next">The cursor of the next page, or null on the last.</param>
public sealed record NetworkPage(IReadOnlyList<NetworkView> Items, string? Next);

/// <summary>What <see cref="Network.Details"/> holds.</summary>
internal sealed record ImportDetails(
    double CriticalShare,
    IReadOnlyList<string>? Notes,
    IReadOnlyDictionary<string, string>? Layout = null,
    Units? Units = null
)
{
    // A bundle can bring any text here, and that must not break the list of networks.
    public static ImportDetails Parse(string? json)
    {
        try
        {
            return
                JsonSerializer.Deserialize<ImportDetails>(json ?? "null", Json.Options) is { CriticalShare: >= 0 and <= 1 } read
                ? read with
                {
                    Units = Units.None.Edit(JsonSerializer.SerializeToElement(read.Units ?? Units.None, Json.Options)),
                }
                : new(0, null);
        }
        catch (Exception fault) when (fault is JsonException or InvalidRequestException)
        {
            return new(0, null);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Json.Options);
}
