namespace SupplyChain.Model.DemandLed;

/// <summary>The demand-led model, as the engine runs it on whole networks.</summary>
internal sealed class DemandLedModel : Dynamics
{
    public override IReadOnlyList<StateArray> State => Arrays.State;

    public override IReadOnlyList<SharedArray> Shared => Arrays.Shared;

    public override bool CountsShares => true;

    /// <summary>The steps of an input that a cell aims to hold, with the very bits that its kernel gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double StockGoal(CellLife life, int input)
    {
        var (given, kappaShare) = life.World.Inputs!.StockOf(input);
        return life.World.IsSingle ? Goal<OneLane<float>>().Value : Goal<OneLane<double>>().Value;

        T Goal<T>()
            where T : unmanaged, IWide<T> =>
            Rules<T>.Goal(T.All(life.Lane.Kappa), T.All(life.Lane.StockScale), T.All(given), T.All(kappaShare));
    }

    /// <summary>Each input's normal flow, in the table's unit.</summary>
    public static double[] InputFlows(World world)
    {
        var (graph, flows) = (world.Graph, world.Flows!.ByLink(world.Graph));
        return [.. Enumerable.Range(0, graph.Inputs).Select(input => graph.LinksIn(input).Sum(link => flows[link]))];
    }

    /// <summary>The share of waiting demand that is still there after a step, if households wait that long on average.</summary>
    public static double? KeptWaiting(double? patienceSteps) => patienceSteps / (1 + patienceSteps);

    public override Features OwnFeatures(Parameters p)
    {
        var (inputs, firms) = (PooledInputs.Of(p), p.Network?.FirmAttributes);
        return FeatureSet.If(inputs?.Graph.FirstLink is not null, Features.PooledInputs)
            | FeatureSet.If(inputs?.Graph.LeadTimes is not null, Features.LeadTimes)
            | FeatureSet.If(
                inputs is not null && (inputs.HasAttributes || p.AssumedNeed != AssumedNeed.Critical),
                Features.InputAttributes
            )
            | FeatureSet.If(
                p.OutputStock > 0 || p.PatienceSteps > 0 || (firms?.OutputStock ?? firms?.PatienceSteps) is not null,
                Features.Goods
            )
            | FeatureSet.If(p.Network?.LinkAttributes.Backup is not null, Features.Backup)
            | FeatureSet.If(p.Stake is not null, Features.Stake);
    }

    public override double LinkCost(Parameters p) =>
        (OwnFeatures(p).HasAny(Features.PooledInputs | Features.LeadTimes) ? 1.8 : 1.3)
        + (OwnFeatures(p).HasAny(Features.Goods | Features.Backup) ? 0.5 : 0);

    public override LaneParameters<double> LaneOf(Parameters p, World world, double unit) =>
        new()
        {
            Kappa = p.StockScale * p.Kappa,
            StockScale = p.StockScale,
            SpareCapacity = p.SpareCapacity,
            RestockRate = 1 / p.RestockSteps,
            ResourcingRate = p.ResourcingSteps == 0 ? 0 : 1 / p.ResourcingSteps,
            HiringRate = 1 / p.HiringSteps,
            FiringRate = p.FiringSteps == 0 ? 0 : 1 / p.FiringSteps,
            BackupRate = 1 / p.BackupSteps,
            OutputStock = p.StockScale * p.OutputStock,
            Patience = KeptWaiting(p.PatienceSteps)!.Value,
            AboveCeiling = p.ShockBase == ShockBase.Capacity ? double.PositiveInfinity : 0,
            LeastWorkforce = p.FiringSteps == 0 ? 1 : 0,
        };

    public override (double[]?, double, double) StockOf(CellLife life)
    {
        double[] flows = InputFlows(life.World);
        return (
            flows,
            1,
            flows.Sum() is > 0 and var total ? flows.Select((flow, input) => flow * StockGoal(life, input)).Sum() / total : 0
        );
    }

    public override Kernel<T> KernelFor<T, TLayout>(Pack<T> pack)
    {
        // Whatever feature is added, it counts as an option, so no kernel can be compiled without the code that it needs.
        const Features OfInputs = Features.InputAttributes | Features.PooledInputs | Features.LeadTimes | Features.Backup,
            Usual = OfInputs | Features.Flows | Features.LostCapacity | Features.DemandShocks | Features.PriorityRationing;
        return Has(Features.PooledInputs) ? Of<On>() : Of<Off>();

        bool Has(Features features) => pack.Features.HasAny(features);

        Kernel<T> Of<TPooled>()
            where TPooled : IFlag
        {
            var orders = Has(Features.InputAttributes) ? With<On>() : With<Off>();
            return Has(~Usual)
                ? new DemandLedKernel<T, TLayout, TPooled, On>(pack.State, orders)
                : new DemandLedKernel<T, TLayout, TPooled, Off>(pack.State, orders);

            Action<Pack<T>, int> With<TAttributes>()
                where TAttributes : IFlag =>
                (Has(Features.LeadTimes), Has(Features.Backup)) switch
                {
                    (false, false) => OrderPass<T, TLayout, TAttributes, TPooled, Off, Off>.Produce,
                    (false, true) => OrderPass<T, TLayout, TAttributes, TPooled, Off, On>.Produce,
                    (true, false) => OrderPass<T, TLayout, TAttributes, TPooled, On, Off>.Produce,
                    (true, true) => OrderPass<T, TLayout, TAttributes, TPooled, On, On>.Produce,
                };
        }
    }
}
