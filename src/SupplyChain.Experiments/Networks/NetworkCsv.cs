using System.Globalization;
using System.Text;
using SupplyChain.Experiments.Files;
using SupplyChain.Importing.Reading;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>Writes a network as a list of links that imports again to the very same network.</summary>
public static class NetworkCsv
{
    public static async Task WriteAsync(SupplyNetwork network, Stream destination, CancellationToken cancellation = default)
    {
        // Without a byte-order mark Excel garbles accents; with one, some scripts misread the header. So only where needed.
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: !network.Labels.All(label => Ascii.IsValid(label)));
        await using var writer = new StreamWriter(destination, encoding, 1 << 16, leaveOpen: true);
        foreach (string line in Lines(network))
            await writer.WriteAsync(line.AsMemory(), cancellation);
    }

    private static IEnumerable<string> Lines(SupplyNetwork network)
    {
        string[] labels = [.. network.Labels.Select(label => CsvText.Cell(Labels.Guard(label)))];
        yield return network.Flows is null ? "supplier,customer\n" : "supplier,customer,flow\n";

        // Households come first, for every firm: that fixes the firms' order and keeps those that have no links.
        for (int firm = 0; firm < network.Firms; firm++)
            yield return Line(labels[firm], "households", network.FinalDemand?[firm] ?? 0);
        for (int link = 0; link < network.Links.Count; link++)
            yield return Line(
                labels[network.Links[link].Supplier],
                labels[network.Links[link].Customer],
                network.Flows?[link] ?? 0
            );

        string Line(string supplier, string customer, double flow) =>
            network.Flows is null ? $"{supplier},{customer}\n" : $"{supplier},{customer},{Amount(flow)}\n";
    }

    // A fourth decimal keeps 1.234 from looking like a thousand.
    private static string Amount(double amount)
    {
        string text = amount.ToString("R", CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] ? text + "0" : text;
    }
}
