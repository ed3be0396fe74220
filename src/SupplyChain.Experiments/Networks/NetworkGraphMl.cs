using System.Text;
using System.Xml;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>Writes a network for Gephi, yEd, igraph and networkx: a node for each firm, and an edge whose weight is its flow.</summary>
public static class NetworkGraphMl
{
    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    public static async Task WriteAsync(SupplyNetwork network, Stream destination, CancellationToken cancellation = default)
    {
        var keys = AttributeKind
            .OfFirms.Concat(AttributeKind.OfLinks)
            .Where(kind => kind.IsIn(network))
            .Select(kind => new Key(kind.IsOfLinks ? "edge" : "node", kind.Name, TypeOf(kind.Unit), place =>
                kind.Of(network, place)
            ))
            .ToList();
        if (network.FinalDemand is { } demand)
            keys.Insert(0, new("node", AttributeKind.FinalDemand.Name, "double", firm => demand[firm]));
        if (network.Flows is { } flows)
            keys.Insert(0, new("edge", "weight", "double", link => flows[link]));

        await using var xml = XmlWriter.Create(
            destination,
            new()
            {
                Async = true,
                Indent = true,
                NewLineChars = "\n",
                Encoding = new UTF8Encoding(false),
            }
        );
        await StartAsync("graphml");
        foreach (var key in keys)
        {
            await StartAsync("key", ("id", key.Id), ("for", key.Owner), ("attr.name", key.Name), ("attr.type", key.Type));
            await xml.WriteEndElementAsync();
        }
        await StartAsync("graph", ("edgedefault", "directed"));
        foreach (var (firm, label) in network.Labels.Index())
            await WriteRecordAsync("node", firm, ("id", label));
        foreach (var (link, (supplier, customer)) in network.Links.Index())
            await WriteRecordAsync("edge", link, ("source", network.Labels[supplier]), ("target", network.Labels[customer]));
        await xml.WriteEndDocumentAsync();

        async Task StartAsync(string element, params (string Name, string Text)[] attributes)
        {
            await xml.WriteStartElementAsync(null, element, Namespace);
            foreach (var (name, text) in attributes)
                await xml.WriteAttributeStringAsync(null, name, null, text);
        }

        async Task WriteRecordAsync(string element, int place, params (string, string)[] ends)
        {
            cancellation.ThrowIfCancellationRequested();
            await StartAsync(element, ends);
            foreach (var key in keys)
            {
                if (key.Owner != element || key.ValueOf(place) is not { } value)
                    continue;
                await StartAsync("data", ("key", key.Id));
                await xml.WriteStringAsync(
                    value as string ?? Convert.ToString(value, CultureInfo.InvariantCulture)!.ToLowerInvariant()
                );
                await xml.WriteEndElementAsync();
            }
            await xml.WriteEndElementAsync();
        }
    }

    private static string TypeOf(Unit unit) =>
        unit switch
        {
            Unit.Text or Unit.Need => "string",
            Unit.WholeSteps => "int",
            Unit.YesOrNo => "boolean",
            _ => "double",
        };

    private sealed record Key(string Owner, string Name, string Type, Func<int, object?> ValueOf)
    {
        public string Id { get; } = $"{Owner}_{Name}";
    }
}
