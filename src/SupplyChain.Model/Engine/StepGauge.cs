namespace SupplyChain.Model.Engine;

/// <summary>Measures what only a trace reports, from the state of a pack that holds one cell.</summary>
internal sealed class StepGauge<T>
    where T : unmanaged, IWide<T>
{
    // A recovering economy nears full supply for ever, without reaching it.
    private const double RationedBelow = 0.999;

    private readonly Pack<T> _pack;
    private readonly CellLife _life;
    private readonly World _world;
    private readonly ParallelLoop? _loop;
    private readonly Action<int> _measureFirms,
        _measureInputs;
    private readonly double[] _byPosition,
        _byFirm;
    private readonly Sums[] _sums;

    // What a unit of each input's stock holds of its good, relative to _stockUnit; null where that is 1.
    private readonly double[]? _stockWeights;
    private readonly double _stockUnit,
        _fixedKappa;

    public StepGauge(Pack<T> pack, CellLife life)
    {
        (_pack, _life, _world, _loop) = (pack, life, pack.World, pack.World.NewLoop());
        (_measureFirms, _measureInputs) = (MeasureFirms, MeasureInputs);
        _byPosition = new double[_world.Firms];
        _byFirm = _world.Graph.IsReordered ? new double[_world.Firms] : _byPosition;
        _sums = new Sums[_world.Segments];
        (_stockWeights, _stockUnit, _fixedKappa) = _world.Dynamics.StockOf(life);
    }

    public void Show(IRunObserver observer, int step, in StepTotals totals)
    {
        _world.ForSegments(_loop, _measureFirms);
        _world.ForSegments(_loop, _measureInputs);
        double stock = 0,
            rationed = 0,
            target = 0,
            kappa = 0,
            worst = 0,
            buyers = 0,
            firms = _world.Firms;
        foreach (var sums in _sums)
        {
            (stock, rationed, target) = (stock + sums.Stock, rationed + sums.Rationed, target + sums.Target);
            (kappa, worst, buyers) = (kappa + sums.Kappa, worst + sums.Worst, buyers + sums.Buyers);
        }

        var p = _life.Parameters;
        observer.OnStep(
            new(
                step,
                totals.Output,
                totals.Consumption,
                p.Productivity * totals.Productivity,
                Stock: _pack[StateArrays.Stock].Exists ? stock * _stockUnit : null,
                RationedShare: rationed / firms,
                WorstSupplierRatio: buyers == 0 ? 1
                    : target > 0 ? worst / buyers / (target / firms)
                    : 0,
                MeanKappa: p.HasAdaptiveBuffers ? kappa / firms : _fixedKappa
            )
            {
                FinalDemand = totals.FinalDemand,
            },
            _byFirm
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureFirms(int segment)
    {
        var (from, to) = _world.Segment(segment);
        Block<T> made = _pack[StateArrays.Made],
            planned = _pack[StateArrays.Planned],
            served = _pack[StateArrays.Served],
            kappa = _pack[StateArrays.Kappa];
        Sums sums = default;
        for (int firm = from; firm < to; firm++)
        {
            double normal = _life.NormalState(firm);
            _byPosition[firm] = normal > 0 ? made.Read(firm) / normal : 1;
            sums.Target += normal > 0 ? planned.Read(firm) / normal : 1;
            sums.Rationed += served.Read(firm) < RationedBelow ? 1 : 0;
            if (kappa.Exists)
                sums.Kappa += kappa.Read(firm);
        }
        _sums[segment] = sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureInputs(int segment)
    {
        var (from, to) = _world.Segment(segment);
        var graph = _world.Graph;
        Block<T> stock = _pack[StateArrays.Stock],
            choice = _pack[StateArrays.Choice];
        var (weights, places) = (_stockWeights, _pack.Wiring.PlacesOf(Extent.Input)!);
        var sums = _sums[segment];
        for (int firm = from; firm < to; firm++)
        {
            if (graph.IsReordered)
                _byFirm[firm] = _byPosition[graph.PositionOf(firm)];
            if (graph.InputsOf(firm) == 0)
                continue;

            double worst = double.PositiveInfinity,
                held = 0;
            int first = graph.FirstInput[firm],
                end = graph.FirstInput[firm + 1];
            for (int input = first; input < end; input++)
            {
                int place = places[input];
                if (choice.Exists && graph.FirstLinkOf(input) + (int)choice.Read(place) is var link)
                    worst = double.MinNative(worst, _byPosition[graph.Suppliers[link]]);
                if (stock.Exists)
                    held += weights is null ? stock.Read(place) : stock.Read(place) * weights[input];
            }
            for (int link = graph.FirstLinkOf(first), last = graph.FirstLinkOf(end); !choice.Exists && link < last; link++)
                worst = double.MinNative(worst, _byPosition[graph.Suppliers[link]]);
            (sums.Worst, sums.Stock, sums.Buyers) = (sums.Worst + worst, sums.Stock + held, sums.Buyers + 1);
        }
        _sums[segment] = sums;
    }

    private struct Sums
    {
        public double Stock,
            Target,
            Kappa,
            Worst;
        public int Rationed,
            Buyers;
    }
}
