using System.Text.Json;
using System.Text.Json.Serialization;

namespace SupplyChain.Experiments.Files;

/// <summary>A bundle's manifest.json. The bundle is a zip file, whose other entries are named below.</summary>
public sealed record BundleManifest(
    int Format,
    string Kind,
    int EngineVersion,
    JsonElement Request,
    string Author,
    IReadOnlyList<string> Warnings,
    DateTimeOffset? StartedAt,
    DateTimeOffset? FinishedAt,
    long ReplicasReused,
    long ReplicasComputed,
    long FirmSteps,
    double WorkerSeconds,
    BundledNetwork? Network
)
{
    public const int CurrentFormat = 1;

    internal const string ManifestEntry = "manifest.json";

    /// <summary>The network in its stored format.</summary>
    internal const string NetworkEntry = "network.bin";

    /// <summary>A line for each row, in order: <c>[index, {row}]</c>.</summary>
    internal const string RowsEntry = "rows.jsonl";

    /// <summary>For each replica: its cell's key (16 bytes), its number (4), the length of its stored bytes (1), and those.</summary>
    internal const string ReplicasEntry = "replicas.bin";

    internal const string AttachmentsFolder = "attachments/",
        NetworksFolder = "networks/";

    /// <summary>The SHA-256 of every other entry by its name, and of the request. The writer fills it in.</summary>
    public IReadOnlyDictionary<string, string> Checksums { get; init; } = new Dictionary<string, string>();

    /// <summary>The networks of a request that varies them, by their ids in it. Each has an entry in the folder networks/.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<Guid, BundledNetwork>? VariedNetworks { get; init; }

    /// <summary>Every network that it holds. The id is null for the one in <c>parameters</c>.</summary>
    public IEnumerable<(Guid? Id, BundledNetwork Network)> Networks() =>
        Network is not null ? [(null, Network)] : VariedNetworks?.Select(entry => ((Guid?)entry.Key, entry.Value)) ?? [];

    internal static string NetworkEntryOf(Guid? id) => id is null ? NetworkEntry : $"{NetworksFolder}{id}.bin";

    internal static bool IsAttachment(string entry) =>
        entry.StartsWith(AttachmentsFolder, StringComparison.Ordinal) && entry.EndsWith(".json", StringComparison.Ordinal);
}

public sealed record BundledNetwork(string Name, IReadOnlyList<string> Warnings, string? Details);
