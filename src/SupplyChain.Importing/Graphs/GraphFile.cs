using System.Text;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;

namespace SupplyChain.Importing.Graphs;

/// <summary>Lays GraphML or node-link JSON out as a sheet of edges and one of nodes, which are then read like any list with its firms.</summary>
internal sealed partial class GraphFile
{
    private const int MaxDepth = 32,
        MaxFields = 200;

    private readonly Records _nodes = new("id"),
        _edges = new("source", "target");
    private bool _isUndirected;

    /// <summary>Null if the file is neither XML nor JSON.</summary>
    public static IReadOnlyList<BookPart>? Open(Func<Stream> open, ImportLimits limits)
    {
        char[] start = new char[1024];
        using (var text = new StreamReader(open()))
            text.ReadBlock(start);
        if (Opening().Match(new string(start)) is not { Success: true } opening)
            return null;

        using var content = new MemoryStream();
        using (var file = open())
        {
            byte[] buffer = new byte[1 << 16];
            while (content.Length <= limits.MaxGraphBytes && file.Read(buffer) is > 0 and int read)
                content.Write(buffer, 0, read);
        }
        if (content.Length > limits.MaxGraphBytes)
            throw NetworkImportException.OverLimit(
                $"The file is XML or JSON of more than {Whole(limits.MaxGraphBytes)} bytes",
                nameof(limits.MaxGraphBytes),
                " Save the links as CSV."
            );
        content.Position = 0;
        var (graph, isXml) = (new GraphFile(), opening.Groups["xml"].Success);
        string format = isXml ? "GraphML" : "node-link JSON";
        try
        {
            (isXml ? graph.ReadGraphMl : (Action<Stream>)graph.ReadNodeLink)(content);
        }
        catch (Exception cause)
            when (cause is XmlException or JsonException or InvalidOperationException or DecoderFallbackException)
        {
            throw new NetworkImportException(
                $"The file cannot be read as {format}. {cause.Message[..Math.Min(cause.Message.Length, 300)]}"
            );
        }

        var edges = graph._edges.AsSheet("edges", $"A graph in {format}, whose edges are counted as rows from 2.") with
        {
            Layout = new ImportOptions { DecimalMark = DecimalMark.Point }
                .With("headerRows", "1")
                .With("square", ImportOptions.None)
                .With("supplierColumn", "source")
                .With("customerColumn", "target")
                .With("firmsSheet", "nodes")
                .With("firmColumn", "id"),
            Doubt = graph._isUndirected
                ? "The graph is undirected, so it does not say who supplies whom. Each edge was read from its source to its target, which may be the wrong way round."
                : null,
        };
        var nodes = graph._nodes.AsSheet("nodes", "A graph's nodes.");
        return [new("edges", true, () => [edges]), new("nodes", false, () => [nodes])];
    }

    private void ReadGraphMl(Stream content)
    {
        // With neither a resolver nor a document type, nothing is fetched and no entity is expanded.
        XmlReaderSettings closed = new()
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreWhitespace = true,
        };
        using var scan = XmlReader.Create(content, closed);
        if (scan.MoveToContent() != XmlNodeType.Element || scan.LocalName != "graphml")
            throw new XmlException($"It is XML that starts with {Quote(scan.LocalName)}. Save it as GraphML or CSV.");
        while (scan.Read())
            if (scan.Depth > MaxDepth)
                throw new XmlException($"It is nested more than {MaxDepth} deep.");
        content.Position = 0;
        var root = XElement.Load(XmlReader.Create(content, closed));
        var all = root.Descendants().ToLookup(element => element.Name.LocalName);
        if (all["graph"].Count(graph => graph.Parent == root) > 1 || all.Contains("hyperedge"))
            throw new XmlException("It has several graphs, or an edge with more than two ends.");
        _isUndirected =
            all["graph"].Any(graph => Of(graph, "edgedefault") == "undirected")
            || all["edge"].Any(edge => Of(edge, "directed") == "false");

        var names = all["key"].DistinctBy(key => Of(key, "id")).ToDictionary(key => Of(key, "id") ?? "", NameOf);
        foreach (var (kind, records) in new[] { ("node", _nodes), ("edge", _edges) })
        {
            foreach (var record in all[kind])
                records.Add(records.Ends.Select(end => (end, Of(record, end) ?? "")).Concat(Fields(record)));
            foreach (var key in all["key"].Where(key => Of(key, "for") is var of && (of == kind || of is "all" or null)))
                foreach (var usual in key.Elements().Where(part => part is { Name.LocalName: "default", Value: not "" }))
                    records.Default(NameOf(key), usual.Value);
        }

        IEnumerable<(string, string)> Fields(XElement record) =>
            from data in record.Elements()
            let key = Of(data, "key")
            where data.Name.LocalName == "data" && key is not null
            select (names.GetValueOrDefault(key, key), data.Value);

        static string NameOf(XElement key) =>
            Of(key, "attr.name") ?? (Of(key, "yfiles.type") is "nodegraphics" ? "label" : Of(key, "id") ?? "");

        static string? Of(XElement element, string attribute) => element.Attribute(attribute)?.Value;
    }

    private void ReadNodeLink(Stream content)
    {
        using var text = new StreamReader(content, new UTF8Encoding(false, throwOnInvalidBytes: true));
        JsonDocumentOptions lenient = new()
        {
            MaxDepth = MaxDepth,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        using var json = JsonDocument.Parse(PythonsNaN().Replace(text.ReadToEnd(), "null"), lenient);
        var root = json.RootElement;
        if (Member(root, "links", "edges") is not { ValueKind: JsonValueKind.Array } edges)
            throw new JsonException("It needs a list called links or edges, as networkx's node_link_data writes.");
        _isUndirected = Member(root, "directed") is { ValueKind: JsonValueKind.False };

        // Where nodes have no id, as for D3, an edge names them by their place or their name.
        var byPlace = new List<string>();
        foreach (var node in Member(root, "nodes")?.EnumerateArray() ?? [])
        {
            string id = Text(Member(node, "id", "name", "key"));
            _nodes.Add(Fields(node).Prepend(("id", id)));
            byPlace.AddRange(Member(node, "id") is null ? [id] : []);
        }
        foreach (var edge in edges.EnumerateArray())
            _edges.Add([
                ("source", End(Member(edge, "source", "from"))),
                ("target", End(Member(edge, "target", "to"))),
                .. Fields(edge),
            ]);

        string End(JsonElement? end) =>
            end is { ValueKind: JsonValueKind.Number } number && number.TryGetInt32(out int place) && (uint)place < byPlace.Count
                ? byPlace[place]
                : Text(end);

        static IEnumerable<(string, string)> Fields(JsonElement record) =>
            record.EnumerateObject().Select(field => (field.Name, Text(field.Value)));

        static string Text(JsonElement? value) =>
            value is { ValueKind: JsonValueKind.True or JsonValueKind.False } ? value.Value.GetRawText() : $"{value}";

        static JsonElement? Member(JsonElement record, params string[] names) =>
            (
                from name in record.ValueKind == JsonValueKind.Object ? names : []
                from field in record.EnumerateObject()
                where name.Equals(field.Name, StringComparison.OrdinalIgnoreCase)
                select (JsonElement?)field.Value
            ).FirstOrDefault();
    }

    [GeneratedRegex(@"^\s*(//.*\n\s*)*((?<xml><(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b|[^<>,;]*>\s*<))|\{\s*[""{}]|\[\s*[\[{])")]
    private static partial Regex Opening();

    [GeneratedRegex(@"(?<="": ?)NaN(?=\s*[,}])")]
    private static partial Regex PythonsNaN();

    /// <summary>Nodes or edges, with a column for each field that any of them has.</summary>
    /// <param name="ends">The fields that every record starts with.</param>
    private sealed class Records(params string[] ends)
    {
        private readonly OrderedDictionary<string, string> _defaults = new(
            ends.Select(end => KeyValuePair.Create(end, "")),
            StringComparer.OrdinalIgnoreCase
        );
        private readonly List<(int Column, string Text)[]> _records = [];

        public string[] Ends => ends;

        public void Default(string name, string text) => _defaults.SetAt(Column(name), text);

        public void Add(IEnumerable<(string Name, string Text)> fields)
        {
            _records.Add([.. fields.Select(field => (Column(field.Name), field.Text.Trim()))]);
            if (_records[^1].Take(ends.Length).Any(field => field.Text == ""))
                throw new InvalidOperationException(
                    $"Its {(ends.Length == 1 ? "node" : "edge")} number {_records.Count} lacks its {string.Join(" or its ", ends)}."
                );
        }

        public Sheet AsSheet(string name, string description)
        {
            var header = new SheetRow(1, [.. _defaults.Keys.Select(field => new SheetCell(field))]);
            return new(name, description, null, _records.Select(Row).Prepend(header)) { Lines = _records.Count + 1 };
        }

        private int Column(string name) =>
            _defaults.TryAdd(name, "", out int column) && column == MaxFields
                ? throw new InvalidOperationException($"It has more than {MaxFields} different fields.")
                : column;

        // Of two fields with one name the first counts. A node is a firm, even if it is called Total.
        private SheetRow Row((int Column, string Text)[] fields, int place)
        {
            SheetCell[] cells = [.. _defaults.Values.Select(text => new SheetCell(text))];
            foreach (var (column, text) in Enumerable.Reverse(fields))
                cells[column] = new(column < ends.Length ? Labels.Guard(text) : text);
            return new(place + 2, cells);
        }
    }
}
