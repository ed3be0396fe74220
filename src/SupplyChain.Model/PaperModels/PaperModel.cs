using static SupplyChain.Model.Engine.StateArrays;

namespace SupplyChain.Model.PaperModels;

/// <summary>The paper's inventory model, or its perishable one.</summary>
internal sealed class PaperModel(bool perishes) : Dynamics
{
    /// <summary>The most that a firm can produce in this step.</summary>
    public static readonly StateArray Cap = new(Extent.Firm);

    /// <summary>g.</summary>
    public static readonly StateArray Unsold = new(Extent.Firm) { Decays = true };

    /// <summary>D.</summary>
    public static readonly StateArray Demand = new(Extent.Firm);

    /// <summary>exp(−ξ) of the last step.</summary>
    public static readonly StateArray InverseShock = new(Extent.Firm) { First = One };

    /// <summary>Each firm's final demand, as a multiple of the lane's.</summary>
    public static readonly SharedArray Households = new(Extent.Firm, world =>
        firm => world.Flows?.Households[firm] / world.Unit ?? 1
    );

    /// <summary>Each input's flow over its customer's output.</summary>
    public static readonly SharedArray Coefficient = new(Extent.Input, world => input => world.Flows!.Coefficients[input])
    {
        Options = Features.Flows,
    };

    public override IReadOnlyList<StateArray> State { get; } =
        perishes
            ?
            [
                Target,
                Fill,
                Made with
                {
                    Options = Features.None,
                },
                Planned,
                Served,
                Demand,
                InverseShock,
                Origin,
                Distances,
                Squares,
                Choice,
            ]
            :
            [
                .. (StateArray[])
                    [Target, Fill, Cap, Unsold, Level, Used, Made, Limit with { Options = Features.Trace }, Planned, Served],
                .. (StateArray[])[Ceiling, Kappa, Origin, Distances, Squares, Stock with { First = FirstStocks }, Choice],
            ];

    public override IReadOnlyList<SharedArray> Shared { get; } = [Households, Coefficient];

    public override bool HasRawFactors => perishes;

    public override Features OwnFeatures(Parameters p) =>
        FeatureSet.If(p.SuppliersPerInput > 1, Features.Switching)
        | FeatureSet.If(p.Ordering == Ordering.Mean, Features.MeanOrdering)
        | FeatureSet.If(p.HasAdaptiveBuffers, Features.AdaptiveBuffers);

    public override double LinkCost(Parameters p) => p.SuppliersPerInput > 1 ? 1.5 : 1;

    public override LaneParameters<double> LaneOf(Parameters p, World world, double unit) =>
        new()
        {
            Kappa = p.Kappa,
            Keep = 1 - p.Psi,
            Omega = p.Omega,
            Demand = world.Flows is null ? p.Demand / unit : 1,
            Coupling = perishes
                ? p.Kappa / (StationaryState.Zeta(p) * p.Inputs)
                : Math.Min(double.MaxValue, 1 / (world.Flows is null ? p.Productivity : StationaryState.Replacement(p))),
            Labour = p.Labour * p.Productivity / unit ?? double.PositiveInfinity,
            RewireRate = p.RewireRate,
            Untrimmed = 1 - p.Trim,
            Fear = p.Fear,
            KappaMin = p.HasAdaptiveBuffers ? Theory.InventoryTheory.KappaMin(p) : p.Kappa,
            KappaMax = p.HasAdaptiveBuffers ? p.KappaMax ?? (world.IsSingle ? 1e12 : 1e100) : p.Kappa,
        };

    public override (double[]?, double, double) StockOf(CellLife life) =>
        (life.World.Flows?.Coefficients, life.Lane.Coupling * life.UnitOf(0), life.Parameters.Kappa);

    // Whatever feature is added, it counts as an option, so no kernel can be compiled without the code that it needs.
    public override Kernel<T> KernelFor<T, TLayout>(Pack<T> pack)
    {
        return pack.Features.HasAny(Features.Switching) ? With<On, On>()
            : pack.Features != Features.None ? With<Off, On>()
            : With<Off, Off>();

        Kernel<T> With<TSwitching, TOptions>()
            where TSwitching : IFlag
            where TOptions : IFlag =>
            perishes
                ? new PerishableKernel<T, TLayout, TSwitching, TOptions>()
                : new InventoryKernel<T, TLayout, TSwitching, TOptions>();
    }

    // A step begins by letting the stock perish, which makes this κ(1 − ψ)·y*.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FirstStocks(CellLife life, int input, Span<double> stocks)
    {
        int[] firstInput = life.World.Graph.FirstInput;
        int firm = firstInput.AsSpan().BinarySearch(input) is var found && found < 0 ? ~found - 1 : found;
        for (int k = 0; k < stocks.Length; firm++)
        {
            double stock = life.Parameters.Kappa * life.NormalState(firm);
            for (int end = Math.Min(stocks.Length, firstInput[firm + 1] - input); k < end; k++)
                stocks[k] = stock;
        }
    }
}
