using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Studies;

/// <summary>Something that a plan may raise.</summary>
/// <param name="Unit">The purchase that raises it by one step, or by a share of 1.</param>
/// <param name="Place">Its input or firm, in the graph's order.</param>
/// <param name="Most">The most that it may be raised by.</param>
internal sealed record Offer(Protection Unit, int Place, double Most);

/// <summary>All that a plan with levers may buy, at what cost, and how it is applied.</summary>
internal sealed class Levers
{
    private readonly FlatNetwork _flat;
    private readonly StockLever _stock;

    public Levers(
        BufferProblem problem,
        IReadOnlyDictionary<Lever, double> prices,
        double stepsPerPeriod,
        IReadOnlyList<int>? holders
    )
    {
        (_flat, _stock) = (problem.Flat, problem.Lever);
        var (p, graph, asking) = (_flat.Parameters, _flat.Graph, holders?.ToHashSet());
        var (buyers, valueAdded) = (graph.Buyers, new Stake().Weights(p, graph, _flat.World.Flows!));
        var ofInputs = Enumerable
            .Range(0, _flat.Inputs)
            .SelectMany(input =>
                (Offer[])
                    [
                        OfInput(Lever.Stock, input, _flat.Goal[input], _flat.Flow[input] / stepsPerPeriod, _stock.Most[input]),
                        OfInput(
                            Lever.Backup,
                            input,
                            _flat.MostBackup.ElementAtOrDefault(input),
                            _flat.Flow[input],
                            RoomForBackup(input)
                        ),
                    ]
            );
        var ofFirms = Enumerable
            .Range(0, _flat.Firms)
            .SelectMany(place =>
                (Offer[])
                    [
                        OfFirm(
                            Lever.OutputStock,
                            place,
                            _flat.OutputStock.ElementAtOrDefault(place),
                            Network.FirmAttributes.Storable?[graph.FirmAt(place)] == false
                                ? 0
                                : _flat.World.Flows!.Output[place] / stepsPerPeriod
                        ),
                        OfFirm(Lever.SpareCapacity, place, _flat.Spare[place], valueAdded[graph.FirmAt(place)]),
                    ]
            );
        Offers =
        [
            .. ofInputs
                .Concat(ofFirms)
                .Where(offer => offer is { Unit.Cost: > 0, Most: > 0 } && asking?.Contains(offer.Unit.Firm) != false),
        ];

        Offer OfInput(Lever lever, int input, double today, double amount, double most) =>
            new(
                new(
                    lever,
                    graph.FirmAt(buyers[input]),
                    ProductOf(_stock.LinksOf(input)[0]),
                    today,
                    today + 1,
                    prices.GetValueOrDefault(lever) * amount
                ),
                input,
                most
            );

        Offer OfFirm(Lever lever, int place, double today, double amount) =>
            new(
                new(lever, graph.FirmAt(place), null, today, today + 1, prices.GetValueOrDefault(lever) * amount),
                place,
                double.PositiveInfinity
            );
    }

    public Offer[] Offers { get; }

    private SupplyNetwork Network => _flat.Parameters.Network!;

    public IEnumerable<Protection> Purchases(double[] extra) =>
        Offers.Zip(extra, (offer, more) => offer.Unit with { To = offer.Unit.From + more, Cost = offer.Unit.Cost * more });

    /// <summary>The network with these purchases. An input's backup is shared among its links by the room that each has left.</summary>
    public SupplyNetwork Apply(IEnumerable<Protection> purchases)
    {
        var bought = purchases.ToLookup(one => (one.Lever, one.Firm, one.Product));
        Protection? Of(Lever lever, int firm, string? product = null) => bought[(lever, firm, product)].FirstOrDefault();
        double?[] backup = [.. Network.LinkAttributes.Backup ?? new double?[Network.Links.Count]];
        foreach (var offer in Offers.Where(offer => offer.Unit.Lever == Lever.Backup))
        {
            if (Of(Lever.Backup, offer.Unit.Firm, offer.Unit.Product) is not { } more)
                continue;
            foreach (int link in _stock.LinksOf(offer.Place))
                backup[link] = Math.Min((backup[link] ?? 0) + RoomOf(link) * Math.Min((more.To - more.From) / offer.Most, 1), 1);
        }

        var stocked = _stock.Apply(
            bought
                .SelectMany(same => same)
                .Where(one => one is { Lever: Lever.Stock } && one.To > one.From)
                .Select(one => new RaisedStock(one.Firm, one.Product!, one.To, 0, 0))
        );
        var (firms, all) = (Network.FirmAttributes, Enumerable.Range(0, Network.Firms));
        return stocked.With(
            firms with
            {
                OutputStock =
                [
                    .. all.Select(firm =>
                        Of(Lever.OutputStock, firm)?.To / _flat.Parameters.StockScale ?? firms.OutputStock?[firm]
                    ),
                ],
                SpareCapacity = [.. all.Select(firm => Of(Lever.SpareCapacity, firm)?.To ?? firms.SpareCapacity?[firm])],
            },
            stocked.LinkAttributes with
            {
                Backup = backup,
            }
        );
    }

    private string ProductOf(int link) => Network.ProductOf(link, _flat.Parameters.PoolBy);

    private double RoomOf(int link) =>
        Math.Max((Network.LinkAttributes.MaxBackup?[link] ?? 1) - (Network.LinkAttributes.Backup?[link] ?? 0), 0);

    private double RoomForBackup(int input) =>
        _stock.LinksOf(input).Select((link, at) => _flat.ShareOfInput[_flat.FirstLink[input] + at] * RoomOf(link)).Sum();
}
