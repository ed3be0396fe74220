using System.Text;
using SupplyChain.Experiments.Files;
using SupplyChain.Importing.Reading;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>Writes a network as files that import again to the very same network.</summary>
public static class NetworkCsv
{
    /// <summary>The list of links, with every attribute.</summary>
    public static Task WriteAsync(SupplyNetwork network, Stream destination, CancellationToken cancellation = default) =>
        WriteAsync(network, Links(network), destination, cancellation);

    /// <summary>The table of firms, with a column for each attribute that people fill in.</summary>
    public static Task WriteFirmsAsync(SupplyNetwork network, Stream destination, CancellationToken cancellation = default)
    {
        var columns = AttributeKind
            .OfFirms.Where(column => column != AttributeKind.FinalDemand || network is { Flows: not null, FinalDemand: null })
            .ToList();
        var rows = network.Labels.Select((label, firm) => $"{Cell(label)}{Cells(columns, network, firm)}\n");
        return WriteAsync(
            network,
            rows.Prepend($"firm,{string.Join(',', columns.Select(column => column.Name))}\n"),
            destination,
            cancellation
        );
    }

    private static async Task WriteAsync(
        SupplyNetwork network,
        IEnumerable<string> lines,
        Stream destination,
        CancellationToken cancellation
    )
    {
        // Without a byte-order mark Excel garbles accents; with one, some scripts misread the header. So only where needed.
        var texts = AttributeKind.All.SelectMany(kind => kind.In(network) as IEnumerable<string?> ?? []).Concat(network.Labels);
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: !texts.All(text => Ascii.IsValid(text)));
        await using var writer = new StreamWriter(destination, encoding, 1 << 16, leaveOpen: true);
        foreach (string line in lines)
            await writer.WriteAsync(line.AsMemory(), cancellation);
    }

    private static IEnumerable<string> Links(SupplyNetwork network)
    {
        string[] labels = [.. network.Labels.Select(Cell)];
        var ofLinks = AttributeKind.OfLinks.Where(column => column.IsIn(network)).ToList();
        var ofFirms = AttributeKind.OfFirms.Where(column => column.IsIn(network)).ToList();
        var (noLink, noFirm) = (new string(',', ofLinks.Count), new string(',', ofFirms.Count));
        yield return (network.Flows is null ? "supplier,customer" : "supplier,customer,flow")
            + string.Concat(ofLinks.Select(column => $",{column.Name}"))
            + string.Concat(ofFirms.Select(column => $",supplier{char.ToUpperInvariant(column.Name[0])}{column.Name[1..]}"))
            + "\n";

        // Households come first, for every firm: that fixes the firms' order, and keeps their attributes and those without links.
        for (int firm = 0; firm < network.Firms; firm++)
            yield return $"{labels[firm]},households{Flow(network.FinalDemand?[firm])}{noLink}{Cells(ofFirms, network, firm)}\n";
        foreach (var (link, (supplier, customer)) in network.Links.Index())
            yield return $"{labels[supplier]},{labels[customer]}{Flow(network.Flows?[link])}{Cells(ofLinks, network, link)}{noFirm}\n";

        string Flow(double? flow) => network.Flows is null ? "" : $",{Amount(flow ?? 0)}";
    }

    private static string Cells(List<AttributeKind> columns, SupplyNetwork network, int place) =>
        columns.Count == 0 ? "" : string.Concat(columns.Select(column => "," + Cell(column.Of(network, place))));

    private static string Cell(object? value) =>
        value switch
        {
            string text => CsvText.Cell(Labels.Guard(text)),
            double amount => Amount(amount),
            bool yes => yes ? "yes" : "no",
            _ => Invariant($"{value}").ToLowerInvariant(),
        };

    // A fourth decimal keeps 1.234 from looking like a thousand.
    private static string Amount(double amount)
    {
        string text = amount.ToString("R", CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] ? text + "0" : text;
    }
}
