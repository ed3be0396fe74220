using System.Text.Json;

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

    internal const string AttachmentsFolder = "attachments/";

    /// <summary>The SHA-256 of every other entry by its name, and of the request. The writer fills it in.</summary>
    public IReadOnlyDictionary<string, string> Checksums { get; init; } = new Dictionary<string, string>();

    internal static bool IsAttachment(string entry) =>
        entry.StartsWith(AttachmentsFolder, StringComparison.Ordinal) && entry.EndsWith(".json", StringComparison.Ordinal);
}

public sealed record BundledNetwork(string Name, IReadOnlyList<string> Warnings, string? Details);
