using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace SupplyChain.Experiments.Files;

/// <summary>Ties a bundle's parts to each other. A zip's own sums cannot, since zipping it again renews them.</summary>
internal static class BundleChecksums
{
    private const string RequestKey = "request";

    public static Dictionary<string, string> Of(ZipArchive zip, JsonElement request)
    {
        var sums = new Dictionary<string, string>
        {
            [RequestKey] = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Canonical(request)))),
        };
        foreach (var entry in zip.Entries.Where(IsContent))
        {
            using var stream = entry.Open();
            if (!sums.TryAdd(entry.FullName, Convert.ToHexStringLower(SHA256.HashData(stream))))
                throw new InvalidDataException($"It has {entry.FullName} twice.");
        }
        return sums;
    }

    public static void Verify(ZipArchive zip, BundleManifest manifest)
    {
        if (manifest.Checksums.Count == 0)
            throw new InvalidDataException($"{BundleManifest.ManifestEntry} has no checksums. Export the experiment again.");

        var found = Of(zip, manifest.Request);
        foreach (string part in found.Keys.Union(manifest.Checksums.Keys))
        {
            if (!found.TryGetValue(part, out string? sum))
                throw new InvalidDataException($"It has no {part}.");
            if (sum != manifest.Checksums.GetValueOrDefault(part))
                throw new InvalidDataException($"Its {part} was changed after the export: the checksum is wrong.");
        }
    }

    private static bool IsContent(ZipArchiveEntry entry) =>
        entry.FullName is BundleManifest.RowsEntry or BundleManifest.ReplicasEntry or BundleManifest.NetworkEntry
        || BundleManifest.IsAttachment(entry.FullName)
        || (entry.FullName.StartsWith(BundleManifest.NetworksFolder, StringComparison.Ordinal) && entry.Name != "");

    // What decides the results, however the JSON is laid out or escaped.
    private static string Canonical(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => $"{{{string.Join(',', value.EnumerateObject().Where(IsDecisive).Select(Canonical))}}}",
            JsonValueKind.Array => $"[{string.Join(',', value.EnumerateArray().Select(Canonical))}]",
            JsonValueKind.Number => value.GetDouble().ToString("R", CultureInfo.InvariantCulture),
            JsonValueKind.String => $"\"{value.GetString()}\"",
            _ => value.GetRawText(),
        };

    private static string Canonical(JsonProperty field) => $"{field.Name}:{Canonical(field.Value)}";

    private static bool IsDecisive(JsonProperty field) => field.Name is not ("name" or "tags" or "notes");
}
