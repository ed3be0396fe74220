using System.Text;
using System.Text.Json;
using System.Xml;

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
                $"The file is XML or JSON of more than {limits.MaxGraphBytes:N0} bytes",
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
                new ImportFault($"The file cannot be read as {format}. {cause.Message[..Math.Min(cause.Message.Length, 300)]}")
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
        return
        [
            new("edges", true, () => [edges]),
            new("nodes", false, () => [graph._nodes.AsSheet("nodes", "A graph's nodes.")]),
        ];
    }

    private void ReadGraphMl(Stream content)
    {
        // With neither a resolver nor a document type, nothing is fetched and no entity is expanded.
        using var xml = XmlReader.Create(content, new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
        if (xml.MoveToContent() != XmlNodeType.Element || xml.LocalName != "graphml")
            throw new XmlException($"It is XML that starts with {Wording.Quote(xml.LocalName)}. Save it as GraphML or CSV.");
        var (names, defaults) = (new Dictionary<string, string>(), new List<(string? For, string Name, StringBuilder Text)>());
        var within = new Stack<(int Depth, Records Records, List<(string, StringBuilder)> Fields)>();
        (int Depth, StringBuilder Text)? field = null;
        int graphs = 0;
        while (xml.Read())
        {
            if (xml.Depth > MaxDepth)
                throw new XmlException($"It is nested more than {MaxDepth} deep.");
            if (xml.Depth > field?.Depth)
            {
                field.Value.Text.Append(xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA ? xml.Value : "");
                continue;
            }
            field = null;
            while (within.TryPeek(out var ended) && xml.Depth <= ended.Depth)
                ended.Records.Add(within.Pop().Fields.Select(each => (each.Item1, each.Item2.ToString())));
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "key" when xml["id"] is { } id:
                    names[id] = xml["attr.name"] ?? (xml["yfiles.type"] is "nodegraphics" ? "label" : id);
                    defaults.Add((xml["for"], names[id], new()));
                    break;
                case "default" when defaults.Count > 0:
                    field = (xml.Depth, defaults[^1].Text);
                    break;
                case "data" when within.TryPeek(out var owner) && xml.Depth == owner.Depth + 1 && xml["key"] is { } key:
                    owner.Fields.Add((names.GetValueOrDefault(key, key), (field = (xml.Depth, new())).Value.Text));
                    break;
                case "node" or "edge":
                    var records = xml.LocalName == "node" ? _nodes : _edges;
                    within.Push((xml.Depth, records, [.. records.Ends.Select(end => (end, new StringBuilder(xml[end])))]));
                    _isUndirected |= xml["directed"] is "false";
                    break;
                case "graph" when xml.Depth > 1 || ++graphs == 1:
                    _isUndirected |= xml["edgedefault"] is "undirected";
                    break;
                case "graph" or "hyperedge":
                    throw new XmlException("It has several graphs, or an edge with more than two ends.");
            }
        }
        foreach (var (kind, name, text) in defaults.Where(key => key.Text.Length > 0))
        {
            if (kind is "node" or "all" or null)
                _nodes.Default(name, text.ToString());
            if (kind is "edge" or "all" or null)
                _edges.Default(name, text.ToString());
        }
    }

    private void ReadNodeLink(Stream content)
    {
        using var text = new StreamReader(content, new UTF8Encoding(false, throwOnInvalidBytes: true));
        using var json = JsonDocument.Parse(
            PythonsNaN().Replace(text.ReadToEnd(), "null"),
            new()
            {
                MaxDepth = MaxDepth,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            }
        );
        var root = json.RootElement;
        if ((Member(root, "links") ?? Member(root, "edges")) is not { ValueKind: JsonValueKind.Array } edges)
            throw new JsonException("It needs a list called links or edges, as networkx's node_link_data writes.");
        _isUndirected = Member(root, "directed") is { ValueKind: JsonValueKind.False };

        // Where nodes have no id, as for D3, an edge names them by their place or their name.
        var byPlace = new List<string>();
        foreach (var node in Member(root, "nodes")?.EnumerateArray() ?? [])
        {
            string id = Text(Member(node, "id") ?? Member(node, "name") ?? Member(node, "key"));
            _nodes.Add(Fields(node).Prepend(("id", id)));
            byPlace.AddRange(Member(node, "id") is null ? [id] : []);
        }
        foreach (var edge in edges.EnumerateArray())
            _edges.Add([
                ("source", End(Member(edge, "source") ?? Member(edge, "from"))),
                ("target", End(Member(edge, "target") ?? Member(edge, "to"))),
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

        static JsonElement? Member(JsonElement record, string name) =>
            record.ValueKind != JsonValueKind.Object
                ? null
                : record
                    .EnumerateObject()
                    .Where(field => name.Equals(field.Name, StringComparison.OrdinalIgnoreCase))
                    .Select(field => (JsonElement?)field.Value)
                    .FirstOrDefault();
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

        public Sheet AsSheet(string name, string description) =>
            new(
                name,
                description,
                null,
                _records.Select(Row).Prepend(new(1, [.. _defaults.Keys.Select(field => new SheetCell(field))]))
            )
            {
                Lines = _records.Count + 1,
            };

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
