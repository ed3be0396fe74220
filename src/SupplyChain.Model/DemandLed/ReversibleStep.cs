using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>The loop for derivatives: a step from one frame to the next, and the same step backwards. Each lane has draws of its own.</summary>
internal sealed unsafe class ReversibleStep<T>
    where T : unmanaged, IWide<T>
{
    private readonly FlatNetwork _flat;
    private readonly LossWeights[] _weights;
    private readonly ScenarioLanes<T> _scenarios;
    private readonly LaneParameters<T>* _rates;
    private readonly ReversibleOrders<T> _orders;

    public ReversibleStep(FlatNetwork flat, LossWeights[] weights, ScenarioLanes<T> scenarios, Arena arena)
    {
        (_flat, _weights, _scenarios, _orders) = (flat, weights, scenarios, new(flat, arena));
        LaneParameters.Write(_rates = (LaneParameters<T>*)arena.Take(sizeof(LaneParameters<T>)), flat.Rates, 0, 1);
    }

    /// <inheritdoc cref="ReversibleOrders{T}.Goal"/>
    public Block<T> Goal => _orders.Goal;

    /// <summary>Takes the step and returns its loss. The two frames may be the same.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Forward(int step, Frame<T> last, Frame<T> now, Transit<T> transit)
    {
        _scenarios.MoveTo(step);
        if (_flat.IsRouted)
            _orders.Forward<On>(step, last, now, transit);
        else
            _orders.Forward<Off>(step, last, now, transit);
        T loss = default;
        for (int firm = 0; firm < _weights.Length; firm++)
        {
            now.Ordered[firm] = Rules<T>.Ordered(T.All(_flat.Sales[firm]), _orders.Extra[firm]);
            _orders.Extra[firm] = default;
            Take(out var taken, last, now, firm);

            // Equal to y/z, but never above the scarcest stock by rounding.
            taken.Next.Used = T.Min(taken.Able, taken.Next.Demand / taken.Productivity);
            now.Firms.Store(firm, taken.Next, hasStanding: true, _flat.HasGoods);
            var weights = _weights[firm];
            loss = T.Fma(T.All(weights.Output), T.All(1) - taken.Made, T.Fma(T.All(weights.Sales), T.All(1) - taken.Sold, loss));
            loss = T.Fma(T.All(weights.Demand), taken.Short - taken.Late, loss);
        }
        return loss;
    }

    /// <summary>Turns the worth of the frame <paramref name="now"/>, which is the state after the step, into that of the last.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Backward(int step, Frame<T> last, Frame<T> now, Derivatives<T> derivatives)
    {
        _scenarios.MoveTo(step);
        var worth = derivatives.Frame;
        for (int firm = 0; firm < _weights.Length; firm++)
        {
            Take(out var taken, last, now, firm);
            var ofFirm = worth.Firms.Load(firm, hasStanding: true, _flat.HasGoods);
            ofFirm.Demand = worth.Firms.Demand[firm];
            ofFirm.Used = worth.Firms.Used[firm];
            ofFirm.Fill = worth.Firms.Fill[firm];
            taken.Back(in *_rates, _weights[firm], ref ofFirm, out worth.Ordered[firm], out worth.Limit[firm]);
            derivatives.Headroom[firm] += taken.OfHeadroom;
            if (_flat.HasGoods)
                derivatives.OutputStock[firm] += taken.OfOutputStock;
            worth.Firms.Store(firm, ofFirm, hasStanding: true, _flat.HasGoods);
        }
        if (_flat.IsRouted)
            _orders.Backward<On>(step, last, now, derivatives);
        else
            _orders.Backward<Off>(step, last, now, derivatives);
    }

    [MethodImpl(AggressiveInlining)]
    private void Take(out FirmStep<T> step, Frame<T> last, Frame<T> now, int firm)
    {
        step = default;
        step.Rationing = _flat.Parameters.Rationing;
        step.Last = last.Firms.Load(firm, hasStanding: true, _flat.HasGoods);
        step.Ordered = now.Ordered[firm];
        step.Final = _scenarios.FinalDemand[firm];
        step.Limit = now.Limit[firm];
        step.Ceiling = _scenarios.Ceilings[firm];
        step.Productivity = _scenarios.Productivity[firm];
        step.Headroom = T.All(1 + _flat.Spare[firm]);
        if (step.HasGoods = _flat.HasGoods)
        {
            step.OutputStock = T.All(_flat.OutputStock[firm]);
            step.Patience = T.All(_flat.Patience[firm]);
        }
        step.Take(in *_rates);
    }
}

/// <summary>The derivatives of the loss that the way back carries from step to step.</summary>
internal sealed class Derivatives<T>(FlatNetwork flat, Arena arena)
    where T : unmanaged, IWide<T>
{
    public readonly Frame<T> Frame = new(flat, arena);
    public readonly Transit<T> Transit = new(flat, arena);

    /// <summary>By input: the derivative by its goal so far, and the stock that every step so far could have done without.</summary>
    public readonly Block<T> Goal = arena.Take<T>((long)flat.Inputs * T.Count),
        Idle = arena.Take<T>((long)flat.Inputs * T.Count);

    /// <summary>The derivatives by the other levers so far: by input, and then by firm.</summary>
    public readonly Block<T> MostBackup = arena.Take<T>((long)flat.MostBackup.Length * T.Count),
        OutputStock = arena.Take<T>((long)flat.Firms * T.Count),
        Headroom = arena.Take<T>((long)flat.Firms * T.Count);

    public void Clear()
    {
        Frame.All.Clear();
        Transit.All.Clear();
        foreach (var block in (ReadOnlySpan<Block<T>>)[Goal, MostBackup, OutputStock, Headroom])
            block.Span.Clear();
        Idle.Span.Fill(T.All(double.PositiveInfinity));
    }
}
