namespace SupplyChain.Model.DemandLed;

/// <summary>The <see cref="Arrays"/> that all cells share, as plain doubles in the graph's order, for the loops that need no pack.</summary>
internal sealed class FlatNetwork
{
    public readonly double[] Size,
        Sales,
        Households,
        Spare,
        Slope,
        Floor,
        ShareOfSupplier,
        ShareOfInput;

    /// <summary>Empty without their options.</summary>
    public readonly double[] OutputStock = [],
        Patience = [],
        MostBackup = [],
        StakeShare = [];

    /// <summary>By input: the steps that its firm aims to hold, and its normal flow in the table's unit.</summary>
    public readonly double[] Goal,
        Flow;

    /// <summary>Where each input's links begin, and each link's ring of shipments, which is as long as its lead time.</summary>
    public readonly int[] FirstLink,
        FirstShipment;

    public FlatNetwork(Parameters p, long seed)
    {
        (Parameters, Seed) = (p with { Precision = Precision.Double }, seed);
        World = new(Parameters, new(seed, 0), SimulationOptions.Default, CancellationToken.None);
        var life = new CellLife(Parameters, World);
        (Graph, Rates) = (World.Graph, life.Lane);
        (Size, Sales, Households) = (Of(Arrays.Size), Of(Arrays.Sales), Of(Arrays.Households));
        Spare = Array.ConvertAll(Of(Arrays.OwnSpare), own => own < 0 ? p.SpareCapacity : own);
        (Slope, Floor) = (Of(Arrays.Terms, Arrays.Slope), Of(Arrays.Terms, Arrays.Floor));
        (ShareOfSupplier, ShareOfInput) = (Of(Arrays.ShareOfSupplier), Of(Arrays.ShareOfInput));
        (Goal, Flow) = (Each(Inputs, input => DemandLedModel.StockGoal(life, input)), DemandLedModel.InputFlows(World));
        Features = FeatureSet.Of(p);
        if (HasGoods = Features.HasAny(Features.Goods))
        {
            OutputStock = Array.ConvertAll(Of(Arrays.OwnOutputStock), own => own < 0 ? Rates.OutputStock : p.StockScale * own);
            Patience = Array.ConvertAll(Of(Arrays.OwnPatience), own => own < 0 ? Rates.Patience : own);
        }
        if (Features.HasAny(Features.Backup))
            MostBackup = Of(Arrays.MostBackup);
        if (p.Stake is not null)
            StakeShare = Of(Arrays.StakeShare);
        (FirstLink, FirstShipment) = (Each(Inputs + 1, Graph.FirstLinkOf), new int[Links + 1]);
        for (int link = 0; link < Links; link++)
            FirstShipment[link + 1] = FirstShipment[link] + (Graph.LeadTimes?[link] ?? 0);
    }

    public Parameters Parameters { get; }

    public long Seed { get; }

    public Features Features { get; }

    public bool HasGoods { get; }

    /// <summary>Otherwise each input has one link and no backup, and its goods arrive at once. A loop is then compiled for that.</summary>
    public bool IsRouted => Features.HasAny(Features.PooledInputs | Features.LeadTimes | Features.Backup);

    public World World { get; }

    public Graph Graph { get; }

    public LaneParameters<double> Rates { get; }

    public int Firms => Graph.Firms;

    public int Inputs => Graph.Inputs;

    public int Links => Graph.Suppliers.Length;

    public int LeadTime(int link) => FirstShipment[link + 1] - FirstShipment[link];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int From, int To) LinksOf(int firm) => (FirstLink[Graph.FirstInput[firm]], FirstLink[Graph.FirstInput[firm + 1]]);

    private static T[] Each<T>(int count, Func<int, T> value) => [.. Enumerable.Range(0, count).Select(value)];

    private double[] Of(SharedArray array, int column = 0) =>
        Each((int)Graph.Entries(array.Extent), array.Columns[column](World));
}
