using System.Runtime.CompilerServices;
using SupplyChain.Model.Kernels;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>Measures what only a trace reports, from the state of a pack that holds one cell.</summary>
internal sealed unsafe class Survey<T>
    where T : unmanaged, IWide<T>
{
    // A recovering economy nears full supply for ever, without reaching it.
    private const double RationedBelow = 0.999;

    private readonly Pack<T> _pack;
    private readonly Cell _cell;
    private readonly Economy _economy;
    private readonly Crew? _crew;
    private readonly Action<int> _surveyFirms,
        _surveyInputs;
    private readonly double[] _byPosition,
        _byFirm;
    private readonly Sums[] _sums;

    public Survey(Pack<T> pack, Cell cell)
    {
        (_pack, _cell, _economy, _crew) = (pack, cell, pack.Economy, pack.Economy.NewCrew());
        (_surveyFirms, _surveyInputs) = (SurveyFirms, SurveyInputs);
        _byPosition = new double[_economy.Firms];
        _byFirm = _economy.Graph.IsReordered ? new double[_economy.Firms] : _byPosition;
        _sums = new Sums[_economy.Segments];
    }

    public void Show(IRunObserver observer, int step, in StepTotals totals)
    {
        _economy.ForSegments(_crew, _surveyFirms);
        _economy.ForSegments(_crew, _surveyInputs);
        double stock = 0,
            rationed = 0,
            target = 0,
            kappa = 0,
            worst = 0,
            buyers = 0,
            firms = _economy.Firms;
        foreach (var sums in _sums)
        {
            (stock, rationed, target) = (stock + sums.Stock, rationed + sums.Rationed, target + sums.Target);
            (kappa, worst, buyers) = (kappa + sums.Kappa, worst + sums.Worst, buyers + sums.Buyers);
        }

        var p = _cell.Parameters;
        observer.OnStep(
            new(
                step,
                totals.Output,
                totals.Consumption,
                p.Productivity * totals.Shocks,
                Stock: _economy.IsPerishable ? null : stock * _cell.Lane.Coupling.Value,
                RationedShare: rationed / firms,
                WorstSupplierRatio: buyers == 0 ? 1
                    : target > 0 ? worst / buyers / (target / firms)
                    : 0,
                MeanKappa: p.HasAdaptiveBuffers ? kappa / firms : p.Kappa
            ),
            _byFirm
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SurveyFirms(int segment)
    {
        var (from, to) = _economy.Segment(segment);
        double* made = (double*)_pack[Field.Made],
            planned = (double*)_pack[Field.Planned];
        double* fill = (double*)_pack[Field.Fill],
            kappa = (double*)_pack[Field.Kappa];
        Sums sums = default;
        for (int firm = from; firm < to; firm++)
        {
            double stationary = _cell.StationaryOutput(firm);
            _byPosition[firm] = stationary > 0 ? made[firm] / stationary : 1;
            sums.Target += stationary > 0 ? planned[firm] / stationary : 1;
            sums.Rationed += fill[firm] < RationedBelow ? 1 : 0;
            if (kappa is not null)
                sums.Kappa += kappa[firm];
        }
        _sums[segment] = sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SurveyInputs(int segment)
    {
        var (from, to) = _economy.Segment(segment);
        var graph = _economy.Graph;
        double* stock = (double*)_pack[Field.Stock],
            choice = (double*)_pack[Field.Choice];
        double[]? weights = _pack.Weights;
        var sums = _sums[segment];
        for (int firm = from; firm < to; firm++)
        {
            if (graph.IsReordered)
                _byFirm[firm] = _byPosition[graph.PositionOf(firm)];
            if (graph.InputsOf(firm) == 0)
                continue;

            double worst = double.PositiveInfinity,
                held = 0;
            int place = _pack.Wiring.PlaceOf(firm);
            for (int input = graph.FirstInput[firm], end = graph.FirstInput[firm + 1]; input < end; input++, place += T.Count)
            {
                int link = choice is null ? input : input * graph.Candidates + (int)choice[place];
                worst = double.MinNative(worst, _byPosition[graph.Suppliers[link]]);
                if (stock is not null)
                    held += weights is null ? stock[place] : stock[place] * weights[place];
            }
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
