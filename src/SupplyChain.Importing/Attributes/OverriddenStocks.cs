namespace SupplyChain.Importing.Attributes;

/// <summary>Where a network gives a firm's stock, and the model takes another from the link.</summary>
public static class OverriddenStocks
{
    private const string Start = "A link's own stock goes before its customer's";

    /// <summary>The links that override the stock of these firms.</summary>
    public static List<int> In(SupplyNetwork network, Func<int, bool> firms) =>
        [
            .. from link in Enumerable.Range(0, network.LinkAttributes.Stock is null ? 0 : network.Links.Count)
            let firm = network.Links[link].Customer
            where network.FirmAttributes.Stock?[firm] is { } stock && network.StockOf(link) != stock && firms(firm)
            select link,
        ];

    /// <summary>Whether it is the warning, which speaks of one change and is not handed on to later versions.</summary>
    public static bool IsWarning(string warning) => warning.StartsWith(Start, StringComparison.Ordinal);

    /// <summary>The network without the stocks of links that override a firm's new one, or else as it is, with a warning.</summary>
    internal static SupplyNetwork Settle(SupplyNetwork network, Func<int, bool> wasSet, bool replace, ImportLog log)
    {
        if (Warning(network, wasSet, "To use the firms' stock there too, set linkStocks to replace.") is not { } warning)
            return network;
        log.Warn(replace ? $"{Start}, so it was cleared on {Count(In(network, wasSet).Count, "link")}." : warning);
        var kept = network.LinkAttributes.Stock!.Select((stock, link) => wasSet(network.Links[link].Customer) ? null : stock);
        return replace ? network.With(links: network.LinkAttributes with { Stock = [.. kept] }) : network;
    }

    /// <param name="wasSet">Whether a firm's stock has just been set.</param>
    public static string? Warning(
        SupplyNetwork network,
        Func<int, bool> wasSet,
        string advice = "Clear the links' stock to use the firm's."
    )
    {
        if (In(network, wasSet) is not [var first, ..] links)
            return null;
        var (supplier, customer) = network.Links[first];
        return $"{Start}, so the firm's is not used on {Count(links.Count, "link")}: {Quote(network.NameOf(customer))} has "
            + $"{Wording.Amount(network.FirmAttributes.Stock![customer]!.Value)}, but holds {Wording.Amount(network.StockOf(first)!.Value)} "
            + $"of what {Quote(network.NameOf(supplier))} sends. {advice}";
    }
}
