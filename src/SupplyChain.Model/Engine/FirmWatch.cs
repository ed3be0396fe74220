using System.Globalization;

namespace SupplyChain.Model.Engine;

internal static class FirmWatch
{
    /// <summary>A firm is short once its inputs are enough for less than this share of its normal output.</summary>
    public const double ShortBelow = 0.99;
}

/// <summary>Follows each firm of a traced cell: what it lost, and when and of what it first ran short.</summary>
internal sealed class FirmWatch<T>
    where T : unmanaged, IWide<T>
{
    private readonly Pack<T> _pack;
    private readonly CellLife _life;
    private readonly World _world;
    private readonly ParallelLoop? _loop;
    private readonly Action<int> _watchSegment,
        _findShortages;
    private readonly Block<T> _normal,
        _lowest,
        _shortBelow,
        _lost,
        _unfilled,
        _lostSales;
    private readonly Shortage[] _shortages;
    private int _step;

    public FirmWatch(Pack<T> pack, CellLife life, Arena arena)
    {
        (_pack, _life, _world, _loop) = (pack, life, pack.World, pack.World.NewLoop());
        (_watchSegment, _findShortages) = (WatchSegment, FindShortages);
        int firms = _world.PaddedFirms,
            sums = firms * sizeof(double) / T.ElementBytes;
        (_normal, _lowest, _shortBelow) = (arena.Take<T>(firms), arena.Take<T>(firms), arena.Take<T>(firms));
        (_lost, _unfilled) = (arena.Take<T>(sums), arena.Take<T>(sums));
        _lostSales = pack[StateArrays.Sold].Exists ? arena.Take<T>(sums) : default;
        _shortages = new Shortage[_world.Firms];
        for (int firm = 0; firm < _world.Firms; firm++)
        {
            _normal.Write(firm, life.NormalState(firm));
            _lowest.Write(firm, double.PositiveInfinity);
            _shortBelow.Write(firm, life.StationaryOutput(firm) > 0 ? FirmWatch.ShortBelow * life.NormalState(firm) : 0);
            _shortages[firm] = new(-1, 0);
        }
    }

    public void Watch(int step)
    {
        _step = step;

        // A shortage comes of the deliveries before this step, so it is laid at a supplier's door before they are counted.
        if (_pack[StateArrays.Limit].Exists)
            _world.ForSegments(_loop, _findShortages);
        _world.ForSegments(_loop, _watchSegment);
    }

    /// <summary>By the firms' own numbers.</summary>
    /// <param name="outcome">How the run ended.</param>
    /// <param name="stepsLeft">The steps that were not simulated. After a crash, they lose everything.</param>
    public FirmOutcome[] Outcomes(Outcome outcome, int stepsLeft)
    {
        var graph = _world.Graph;
        var outcomes = new FirmOutcome[graph.Firms];
        for (int firm = 0; firm < graph.Firms; firm++)
        {
            double normal = _normal.Read(firm);
            var (step, link) = _shortages[firm];
            bool produces = _life.StationaryOutput(firm) > 0;
            outcomes[graph.FirmAt(firm)] = new(
                _life.StationaryOutput(firm),
                Lost(_lost),
                produces ? _lowest.Read(firm) / normal : 1,
                step < 0 ? null : new(step, ProductOf(link), graph.FirmAt(graph.Suppliers[link]))
            )
            {
                LostSales = Lost(_lostSales.Exists ? _lostSales : _lost),
                SupplierLoss = step < 0 ? null : 0 - _shortBelow.Read(firm),
            };

            double? Lost(Block<T> sums) =>
                outcome == Outcome.Runaway ? null
                : produces ? sums.AsDoubles().Read(firm) / normal + stepsLeft
                : 0;
        }
        return outcomes;
    }

    public void Exchange(Checkpoint checkpoint)
    {
        foreach (var block in (ReadOnlySpan<Block<T>>)[_lowest, _shortBelow, _lost, _unfilled, _lostSales])
            checkpoint.Exchange(block.Span);
        checkpoint.Exchange(_shortages.AsSpan());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WatchSegment(int segment)
    {
        var (from, to) = _world.Segment(segment);
        Block<T> made = _pack[StateArrays.Made],
            sold = _pack[StateArrays.Sold],
            fill = _pack[StateArrays.Fill];
        for (nint row = from / T.Count; row * T.Count < to; row++)
        {
            _lost.AddToSums(row, _normal[row] - made[row]);
            if (sold.Exists)
                _lostSales.AddToSums(row, _normal[row] - sold[row]);
            _unfilled.AddToSums(row, T.All(1) - fill[row]);
            _lowest[row] = T.Min(_lowest[row], made[row]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindShortages(int segment)
    {
        var (from, to) = _world.Segment(segment);
        var limits = _pack[StateArrays.Limit];
        for (int first = from; first < to; first += T.Count)
        {
            if (!T.AnyLess(limits[first / T.Count], _shortBelow[first / T.Count]))
                continue;
            for (int firm = first; firm < Math.Min(to, first + T.Count); firm++)
            {
                if (limits.Read(firm) < _shortBelow.Read(firm) && ScarcestLink(firm) is { } link)
                {
                    // No limit is below 0, so the bound's place can keep the supplier's loss, with a minus sign.
                    int supplier = _world.Graph.Suppliers[link];
                    _shortages[firm] = new(_step, link);
                    _shortBelow.Write(
                        firm,
                        -Math.Max(_lost.AsDoubles().Read(supplier), 0) / Math.Max(_normal.Read(supplier), double.Epsilon)
                    );
                }
            }
        }
    }

    /// <summary>Of the input that limits a firm, the link that has left the most undelivered. Null if it is labour that binds.</summary>
    private int? ScarcestLink(int firm)
    {
        var graph = _world.Graph;
        double least = _shortBelow.Read(firm);
        int? scarcest = null;
        for (int input = graph.FirstInput[firm]; input < graph.FirstInput[firm + 1]; input++)
        {
            var (slope, floor) = _world.LimitOf(firm, input);
            double limit = slope * _pack.State.Entries(StateArrays.Stock, 0)[input] + floor;
            if (limit >= least)
                continue;
            least = limit;
            scarcest = _pack[StateArrays.Choice].Exists
                ? graph.FirstLinkOf(input) + (int)_pack.State.Entries(StateArrays.Choice, 0)[input]
                : graph.LinksIn(input).MaxBy(Undelivered);
        }
        return scarcest;
    }

    private (double, int) Undelivered(int link) =>
        ((_world.Graph.Flows?[link] ?? 1) * _unfilled.AsDoubles().Read(_world.Graph.Suppliers[link]), link);

    private string ProductOf(int link)
    {
        int supplier = _world.Graph.FirmAt(_world.Graph.Suppliers[link]);
        return _world.Shape.Network is not { } network ? supplier.ToString(CultureInfo.InvariantCulture)
            : _world.Inputs is { } inputs ? network.ProductOf(inputs.NetworkLinks[link], _world.Shape.PoolBy)
            : network.Labels[supplier];
    }

    private readonly record struct Shortage(int Step, int Link);
}
