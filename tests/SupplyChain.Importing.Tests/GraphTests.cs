using System.Text;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class GraphTests
{
    private const string Edge = "<graph edgedefault='directed'><edge source='A' target='B'/></graph>";

    [Theory]
    [InlineData(
        """
            <?xml version="1.0"?>
            <!-- From a drawing program -->
            <g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">
              <g:key id="d0" for="node" yfiles.type="nodegraphics"/>
              <g:key id="d1" for="edge" attr.name="Weight"><g:default>1.125</g:default></g:key>
              <g:key id="d2" for="all" attr.name="stock"/>
              <g:key id="demand" for="node"/>
              <g:graph edgedefault="directed">
                <g:edge source="0" target="1"><g:data key="d2"> 5 </g:data></g:edge>
                <g:node id="0"><g:data key="d0"><y:Shape><y:NodeLabel>Ore &amp; Co</y:NodeLabel></y:Shape></g:data></g:node>
                <g:node id="1"><g:data key="d2"/><g:data key="demand"><![CDATA[9]]></g:data></g:node>
              </g:graph>
            </g:graphml>
            """
    )]
    [InlineData(
        """
            {"directed": true, "graph": {}, "nodes": [{"name": "Ore & Co", "id": 0, "demand": NaN}, {"id": 1, "demand": 9, "pos": [1, 2]}],
             "edges": [{"weight": 1.125, "stock": 5, "source": 0, "target": 1, "key": 0}]}
            """
    )]
    [InlineData(
        """
            {"Nodes": [{"name": "0", "label": "x"}, {"name": "1", "Demand": "9"}, {"name": "households"}],
             "Links": [{"from": 0, "to": "1", "value": 1.125, "Stock": 5}]}
            """,
        "0"
    )]
    public void A_graph_reads_the_same_whatever_wrote_it(string file, string name = "Ore & Co")
    {
        foreach (var encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode])
        {
            byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(file)];
            var imported = NetworkImporter.Import(bytes);
            Assert.Equal("0>1:1.125 0:0 1:9", Show(imported.Network));
            Assert.Equal((name, 5), (imported.Network.NameOf(0), imported.Network.LinkAttributes.Stock![0]));
            Assert.Empty(imported.Warnings);
            Assert.Equal(imported.Network.Fingerprint, NetworkImporter.Import(bytes, imported.Layout).Network.Fingerprint);
        }
    }

    [Theory]
    [InlineData("<graphml><graph edgedefault='undirected'><edge source='A' target='B'/></graph></graphml>")]
    [InlineData("""{"directed": false, "links": [{"source": "A", "target": "B"}]}""")]
    public void An_undirected_graph_gets_a_warning(string file) =>
        Assert.Contains("undirected", Assert.Single(Import(file).Warnings));

    [Theory]
    [InlineData("<graphml>" + Edge, "cannot be read as GraphML")]
    [InlineData("<graphml>" + Edge + Edge + "</graphml>", "several graphs")]
    [InlineData("<graphml><graph><edge source='A'/></graph></graphml>", "edge number 1 lacks")]
    [InlineData("<?xml version='1.0'?><gexf/>", "starts with 'gexf'")]
    [InlineData("<!DOCTYPE graphml [<!ENTITY a 'aa'>]><graphml><graph><node id='&a;'/></graph></graphml>", "undeclared entity")]
    [InlineData("""{"nodes": [], "links": [{"source": "A", """, "cannot be read as node-link JSON")]
    [InlineData("""{"nodes": [], "adjacency": []}""", "links or edges")]
    [InlineData("""{"links": [["A", "B"]]}""", "cannot be read as node-link JSON")]
    public void What_is_no_whole_graph_is_refused_with_the_cause(string file, string cause) =>
        Assert.Contains(cause, Refusal(file).Message);

    [Theory]
    [InlineData("<graphml>", "<graph><node id='a'>", "nested")]
    [InlineData("<graphml><graph><node id='a'><data key='k'>", "<a>", "nested")]
    [InlineData("{\"links\":", "[", "depth")]
    public void A_deep_file_is_refused_and_a_huge_one_too(string start, string repeated, string cause)
    {
        string file = start + string.Concat(Enumerable.Repeat(repeated, 100_000));
        Assert.Contains(cause, Refusal(file).Message);
        Assert.True(Refusal(file, limits: new() { MaxGraphBytes = 50_000 }).TooLarge);
    }

    [Fact]
    public void Xml_loads_nothing_from_outside_the_file()
    {
        string outside = Path.GetTempFileName();
        try
        {
            File.WriteAllText(outside, "<!ENTITY name 'Outside'>");
            string type = $"<!DOCTYPE graphml SYSTEM '{new Uri(outside)}'>";
            Assert.Equal("A>B", Show(Import($"{type}<graphml>{Edge}</graphml>").Network));
            Assert.Contains("undeclared entity", Refusal($"{type}<graphml><graph><node id='&name;'/></graph></graphml>").Message);
        }
        finally
        {
            File.Delete(outside);
        }
    }
}
