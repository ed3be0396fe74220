using System.Text;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Networks;

namespace SupplyChain.Importing.Tests;

/// <summary>Small files in the forms that offices and companies use. Each folder's expected.json has their right readings.</summary>
public class SampleFileTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Files");

    private static readonly Dictionary<string, JsonNode> Expected = (
        from folder in (string[])["", "more"]
        from file in JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, folder, "expected.json")))!.AsObject()
        select KeyValuePair.Create(Path.Combine(folder, file.Key), file.Value)
    ).ToDictionary();

    public static TheoryData<string> Files => [.. Expected.Keys];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task A_file_reads_right_and_again_by_its_layout(string name)
    {
        var expected = Expected[name];
        byte[] file = File.ReadAllBytes(Path.Combine(Folder, name));
        if (expected["refused"] is not null || expected["refusalNames"] is not null)
            Assert.Contains(
                (string?)expected["refusalNames"] ?? "",
                Assert.Throws<NetworkImportException>(() => NetworkImporter.Import(file)).Message
            );
        if (expected["refused"] is not null)
            return;

        var imported = NetworkImporter.Import(file, ImportOptions.Parse(option => (string?)expected["options"]![option]));

        var network = imported.Network;
        Assert.Equal(((int)expected["firms"]!, (int)expected["links"]!), (network.Firms, network.Links.Count));
        if (expected["totalOutput"] is { } total)
            Assert.Equal((double)total, imported.TotalOutput!.Value, 1e-6);
        if (expected["pairs"] is JsonArray pairs)
            Assert.Equal(
                pairs.Select(pair => $"{pair![0]}>{pair[1]}").Order(),
                network.Links.Select(link => $"{network.Labels[link.Supplier]}>{network.Labels[link.Customer]}").Order()
            );
        if (expected["warningNames"] is { } warning)
            Assert.Contains((string)warning!, string.Join('\n', imported.Warnings));
        if (expected["linksCsvHas"] is { } text)
        {
            using var links = new MemoryStream();
            await NetworkCsv.WriteAsync(network, links);
            Assert.Contains((string)text!, Encoding.UTF8.GetString(links.ToArray()));
        }
        Assert.Equal(network.Fingerprint, NetworkImporter.Import(file, imported.Layout).Network.Fingerprint);
    }
}
