using System.IO.Compression;
using System.Text;
using System.Text.Json;
using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments.Files;

public static class BundleWriter
{
    public static async Task WriteAsync(
        Stream output,
        BundleManifest manifest,
        IEnumerable<(Guid? Id, byte[] Content)> networks,
        IEnumerable<Attachment> attachments,
        IAsyncEnumerable<Row> rows,
        IAsyncEnumerable<StoredReplica> replicas,
        CancellationToken cancellation = default
    )
    {
        await using var file = TemporaryFile.Create();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (id, content) in networks)
                Put(zip, BundleManifest.NetworkEntryOf(id), content);
            foreach (var attachment in attachments)
                Put(zip, $"{BundleManifest.AttachmentsFolder}{attachment.Name}.json", attachment.Data);

            using (var text = new StreamWriter(zip.CreateEntry(BundleManifest.RowsEntry).Open()))
            {
                await foreach (var row in rows.WithCancellation(cancellation))
                    text.Write(
                        string.Create(CultureInfo.InvariantCulture, $"[{row.Index},{Encoding.UTF8.GetString(row.ToJson())}]\n")
                    );
            }

            using var binary = new BinaryWriter(new BufferedStream(zip.CreateEntry(BundleManifest.ReplicasEntry).Open()));
            await foreach (var replica in replicas.WithCancellation(cancellation))
            {
                byte[] data = ReplicaCodec.Encode(replica.Result);
                binary.Write(replica.Cell.ToByteArray());
                binary.Write(replica.Replica);
                binary.Write((byte)data.Length);
                binary.Write(data);
            }
        }

        using (var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true))
            manifest = manifest with { Checksums = BundleChecksums.Of(zip, manifest.Request) };
        using (var zip = new ZipArchive(file, ZipArchiveMode.Update, leaveOpen: true))
            Put(zip, BundleManifest.ManifestEntry, JsonSerializer.SerializeToUtf8Bytes(manifest, Json.Indented));

        file.Position = 0;
        await file.CopyToAsync(output, cancellation);
    }

    private static void Put(ZipArchive zip, string name, byte[] data)
    {
        using var entry = zip.CreateEntry(name).Open();
        entry.Write(data);
    }
}
