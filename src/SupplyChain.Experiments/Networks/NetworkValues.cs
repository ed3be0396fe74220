using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>A firm, or else a link, by the labels under which every version of a network knows it.</summary>
public record NetworkPart(string? Firm, string? Supplier = null, string? Customer = null, string? Product = null)
{
    public static NetworkPart OfLink(SupplyNetwork network, int link) =>
        new(
            null,
            network.Labels[network.Links[link].Supplier],
            network.Labels[network.Links[link].Customer],
            network.LinkAttributes.Products?[link]
        );

    public sealed override string ToString() => Firm ?? $"{Supplier} → {Customer}{(Product is null ? "" : $" ({Product})")}";
}

/// <summary>All that a network says of its firms and links, with flows and final demand as two more attributes.</summary>
internal static class NetworkValues
{
    public static AttributeKind Flow { get; } = AttributeKind.LinkStock with { Name = "flow", Unit = Unit.Amount };

    public static IReadOnlyList<AttributeKind> OfLinks { get; } = [Flow, .. AttributeKind.OfLinks];

    public static bool Has(this SupplyNetwork network, AttributeKind kind) =>
        kind == Flow
            ? network.Flows is not null
            : kind.IsIn(network) || (kind == AttributeKind.FinalDemand && network.FinalDemand is not null);

    public static bool MayHave(this SupplyNetwork network, AttributeKind kind) =>
        network.Flows is not null || (kind != Flow && kind != AttributeKind.FinalDemand);

    /// <summary>The values by the number of the firm or link. One that the network does not give is null.</summary>
    public static Func<int, object?> Values(this SupplyNetwork network, AttributeKind kind) =>
        kind == Flow ? link => network.Flows is { } flows ? flows[link] : null
        : kind == AttributeKind.FinalDemand && network.FinalDemand is { } demand ? firm => demand[firm]
        : kind.Unit == Unit.Need ? link => network.NeedOf(link)
        : kind.In(network) is { } column ? place => column[place]
        : _ => null;

    /// <param name="valuesOf">Null for an attribute that the network lacks.</param>
    public static SupplyNetwork Assemble(
        IReadOnlyList<string> labels,
        IReadOnlyList<Link> links,
        Func<AttributeKind, Func<int, object?>?> valuesOf
    )
    {
        double?[]? flows = Amounts(Flow, links.Count),
            demand = flows is null ? null : Amounts(AttributeKind.FinalDemand, labels.Count);
        bool isWhole = demand?.Contains(null) == false;
        return new SupplyNetwork(labels, links, flows?.Cast<double>(), isWhole ? demand!.Cast<double>() : null).WithValues(kind =>
            kind == AttributeKind.NeedIsGiven || (kind == AttributeKind.FinalDemand && (isWhole || flows is null))
                ? null
                : valuesOf(kind)
        );

        double?[]? Amounts(AttributeKind kind, int count) =>
            valuesOf(kind) is { } value ? [.. Enumerable.Range(0, count).Select(place => (double?)value(place))] : null;
    }

    public static string Show(this AttributeKind kind, object? value, int digits = 7) =>
        value switch
        {
            double share when kind.Unit == Unit.Share => $"{Format.Number(100 * share, digits)}%",
            double number => Format.Number(number, digits),
            int steps => Format.Count(steps),
            bool yes => yes ? "yes" : "no",
            Need need => Json.Word(need),
            _ => (string?)value ?? "not given",
        };
}
