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
        return
        [
            .. Enumerable
                .Range(0, graph.Inputs)
                .Select(input => new ArraySegment<double>(flows, graph.FirstLinkOf(input), graph.LinksOf(input)).Sum()),
        ];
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
        return (
            pack.Features.HasAny(Features.InputAttributes),
            pack.Features.HasAny(Features.Goods | Features.Backup | Features.Stake | Features.WatchedSales)
        ) switch
        {
            (false, false) => With<Off, Off>(),
            (false, true) => With<Off, On>(),
            (true, false) => With<On, Off>(),
            (true, true) => With<On, On>(),
        };

        Kernel<T> With<TAttributes, TOptions>()
            where TAttributes : IFlag
            where TOptions : IFlag =>
            (pack.Features.HasAny(Features.PooledInputs), pack.Features.HasAny(Features.LeadTimes)) switch
            {
                (false, false) => new DemandLedKernel<T, TLayout, TAttributes, Off, Off, TOptions>(pack.State),
                (false, true) => new DemandLedKernel<T, TLayout, TAttributes, Off, On, TOptions>(pack.State),
                (true, false) => new DemandLedKernel<T, TLayout, TAttributes, On, Off, TOptions>(pack.State),
                (true, true) => new DemandLedKernel<T, TLayout, TAttributes, On, On, TOptions>(pack.State),
            };
    }
}
