using System.Text;
using CsCheck;
using SupplyChain.Experiments.Networks;
using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Tests;

public class NetworkFormatTests
{
    private static readonly string[] AwkwardLabels =
    [
        "007",
        "=1+1",
        "'=1",
        "-",
        "@x",
        "a,b",
        "a;b",
        "\"q\"",
        "#1",
        "Total",
        "'Total",
        "All",
        "n.a.",
        "supplier",
        "customer",
        "flow",
        "Café",
        "陡吵",
        "'s",
    ];

    private static readonly SupplyNetwork Small = new(["A", "é"], [new(0, 1), new(1, 1)], [0.1, 2], [0, 3]);

    private static IEnumerable<SupplyNetwork> Networks() =>
        Enumerable
            .Range(0, 150)
            .Select(seed =>
            {
                var random = new Random(seed);
                string[] labels = [.. AwkwardLabels];
                random.Shuffle(labels);
                int firms = random.Next(1, labels.Length + 1);
                var links = Enumerable
                    .Range(0, random.Next(1, 30))
                    .Select(_ => new Link(random.Next(firms), random.Next(firms)))
                    .Distinct()
                    .ToList();
                double Amount() => seed % 2 == 0 ? random.Next(1000, 9999) / 1000.0 : Math.Exp(random.NextDouble() * 100 - 50);
                return new SupplyNetwork(
                    labels[..firms],
                    links,
                    seed % 3 > 0 ? links.Select(_ => Amount()) : null,
                    seed % 3 > 1 ? labels[..firms].Select(_ => Amount()) : null
                );
            });

    [Fact]
    public void The_stored_form_keeps_every_bit() =>
        Assert.All(Networks(), network =>
            Assert.Equal(network.Fingerprint, NetworkCodec.Decode(NetworkCodec.Encode(network)).Fingerprint)
        );

    [Fact]
    public void The_stored_form_of_version_1_stays_readable()
    {
        byte[] stored = Convert.FromHexString(
            "53434E01030202014102C3A900010101" + "9A9999999999B93F0000000000000040" + "00000000000000000000000000000840"
        );
        Assert.Equal(Small.Fingerprint, NetworkCodec.Decode(stored).Fingerprint);
        Assert.Equal(stored, NetworkCodec.Encode(Small));
    }

    [Fact]
    public void The_attributes_of_release_1_1_0_keep_their_bytes_and_their_fingerprint()
    {
        byte[] stored = Convert.FromHexString(
            "53434E02010201014101420001000000000000004001016E000101730001017200010170010000000000001040000000000000F0BF"
                + "01000000000000E03F000000000000F0BF010000000000001840000000000000F0BF010000000000000840010201C801"
        );
        var network = NetworkCodec.Decode(stored);
        Assert.Equal(new Guid("7bf447f7-b30b-a3e6-839a-18bea972eded"), network.Fingerprint);
        Assert.Equal(stored, NetworkCodec.Encode(network));
        Assert.Equal(
            ["n", "s", "r", 4.0, 0.5, 6.0, "p", 3.0, Need.Optional, 200],
            AttributeKind.All.Take(10).Select(kind => kind.Of(network, 0))
        );
    }

    [Fact]
    public void Every_column_of_attributes_stands_once_in_the_table_under_a_tag_of_its_own()
    {
        var columns = typeof(FirmAttributes).GetProperties().Concat(typeof(LinkAttributes).GetProperties());
        Assert.Equal(columns.Where(column => column.CanWrite).ToHashSet(), [.. AttributeKind.All.Select(kind => kind.Property)]);
        Assert.Equal(Enumerable.Range(0, AttributeKind.All.Count), AttributeKind.All.Select(kind => (int)kind.Tag));
    }

    [Fact]
    public void Stored_bytes_that_are_cut_short_or_declare_too_much_are_refused()
    {
        byte[] bytes = NetworkCodec.Encode(Small);
        var cutShort = Enumerable.Range(0, bytes.Length).Select(length => bytes[..length]);
        byte[][] damaged = [.. cutShort, [.. bytes, 0], [.. bytes[..5], 0xFF, 0xFF, 0xFF, 0x03, 0]];
        Assert.All(damaged, each => Assert.Throws<InvalidDataException>(() => NetworkCodec.Decode(each)));
    }

    [Fact]
    public async Task A_download_imports_again_to_the_same_network()
    {
        foreach (var network in Networks())
            Assert.Equal(network.Fingerprint, NetworkImporter.Import(await Download(network)).Network.Fingerprint);
    }

    [Fact]
    public async Task So_does_a_download_as_GraphML()
    {
        foreach (var network in Networks())
        {
            using var graph = new MemoryStream();
            await NetworkGraphMl.WriteAsync(network, graph);
            Assert.Equal(network.Fingerprint, NetworkImporter.Import(graph.ToArray()).Network.Fingerprint);
        }
    }

    [Fact]
    public async Task A_download_holds_no_formula()
    {
        var network = new SupplyNetwork(["=1+1", "+a,b", "@x"], [new(0, 1)]);
        Assert.Equal(
            "supplier,customer\n'=1+1,households\n\"'+a,b\",households\n'@x,households\n'=1+1,\"'+a,b\"\n",
            Encoding.UTF8.GetString(await Download(network))
        );
    }

    [Theory]
    [InlineData("supplier,customer,flow\nA,B,1.5\nB,households,2\n")]
    [InlineData(",A,B,Exports,Total\nA,1,2,3,6\nB,4,5,6,15\nTotal,5,7,9,21\n")]
    [InlineData(
        "<graphml><key id='w' attr.name='flow'/><graph><node id='A'/><edge source='A' target='B'><data key='w'>1</data></edge></graph></graphml>"
    )]
    [InlineData("""{"nodes":[{"id":"A","stock":0}],"links":[{"source":"A","target":0,"flow":1.0}]}""")]
    [InlineData("Level,Part,Qty,Cost,Demand\n0,A,,1,2\n1,B,2,3,\n2,AB,0.5,,\n")]
    public void A_mistyped_file_is_read_or_refused_and_nothing_else(string file)
    {
        var edits = Gen.Select(Gen.Int[0, file.Length - 1], Gen.Char[",;\t\n\"-.0AB \0"]).Array[1, 5];
        var pcg = new PCG(1, 1);
        for (int trial = 0; trial < 1500; trial++)
        {
            char[] text = file.ToCharArray();
            foreach (var (at, typed) in edits.Generate(pcg, null, out _))
                text[at] = typed;
            var thrown = Record.Exception(() => NetworkFiles.Import(new string(text)));
            // Writing out a stack trace takes longer than the import.
            if (thrown is not (null or NetworkImportException))
                Assert.Fail($"{new string(text)}\n{thrown}");
        }
    }

    private static async Task<byte[]> Download(SupplyNetwork network)
    {
        using var stream = new MemoryStream();
        await NetworkCsv.WriteAsync(network, stream);
        return stream.ToArray();
    }
}
