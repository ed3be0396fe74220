using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model;

/// <summary>The economies that can be simulated.</summary>
public enum ModelKind
{
    /// <summary>Firms hold stocks of their inputs, of which a share perishes each step.</summary>
    Inventory,

    /// <summary>The limit in which stocks last a single step.</summary>
    Perishable,

    /// <summary>Firms order for the demand that they receive and restock gradually, as those with weeks of stock do.</summary>
    DemandLed,
}

/// <summary>Who goes short when a firm cannot meet all its orders.</summary>
public enum Rationing
{
    /// <summary>Everybody gets the same share of their order.</summary>
    Proportional,

    /// <summary>Households get what other firms leave.</summary>
    FirmsFirst,

    /// <summary>Other firms get what households leave.</summary>
    HouseholdsFirst,
}

/// <summary>The arithmetic of a step. Sums over firms and over time are always taken in doubles.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "These are the words of a request.")]
public enum Precision
{
    /// <summary>16 digits.</summary>
    Double,

    /// <summary>7 digits, at about twice the speed. A replica has the same network and shocks as in double.</summary>
    Single,
}

/// <summary>Which productivity a firm sizes its orders with.</summary>
public enum Ordering
{
    /// <summary>This step's own productivity.</summary>
    Realised,

    /// <summary>The mean productivity.</summary>
    Mean,
}

/// <summary>How a random network is drawn.</summary>
public enum Topology
{
    /// <summary>Every firm has the same number of suppliers and of customers.</summary>
    Regular,

    /// <summary>Every firm has the same number of suppliers; the number of customers has a power-law tail.</summary>
    HeavyTailed,
}

/// <summary>A spell in which some firms can produce only a share of their stationary output.</summary>
/// <param name="Firms">The firms, by number from 0.</param>
/// <param name="From">The first step of the outage.</param>
/// <param name="Steps">How many steps it lasts.</param>
/// <param name="Capacity">The share of stationary output that the firms can still produce.</param>
public sealed record Outage(IReadOnlyList<int> Firms, int From, int Steps, double Capacity);

/// <summary>One economy: everything that decides a replica except the seed and the replica's number.</summary>
/// <remarks><see cref="ParameterCatalog"/> has each parameter's range, and <see cref="ParameterRules"/> checks them.</remarks>
public sealed record Parameters
{
    private static readonly Dynamics[] ByModel =
    [
        new PaperModels.PaperModel(perishes: false),
        new PaperModels.PaperModel(perishes: true),
        new DemandLedModel(),
    ];

    /// <summary>The defaults of the inventory model.</summary>
    public static Parameters Inventory { get; } = new();

    /// <summary>The defaults of the perishable model.</summary>
    public static Parameters Perishable { get; } =
        new()
        {
            Model = ModelKind.Perishable,
            Kappa = 2,
            Productivity = 30,
        };

    /// <summary>The defaults of the demand-led model.</summary>
    public static Parameters DemandLed { get; } =
        new()
        {
            Model = ModelKind.DemandLed,
            Kappa = 30,
            Sigma = 0,
            Steps = 365,
        };

    /// <summary>Which economy is simulated.</summary>
    public ModelKind Model { get; init; }

    /// <summary>Who goes short.</summary>
    public Rationing Rationing { get; init; }

    /// <summary>The arithmetic of a step.</summary>
    public Precision Precision { get; init; }

    /// <summary>N, the firms of a random network.</summary>
    public int Firms { get; init; } = 750;

    /// <summary>K, the suppliers of each firm of a random network.</summary>
    public int Inputs { get; init; } = 6;

    /// <summary>σ, the size of the productivity shocks.</summary>
    public double Sigma { get; init; } = 0.5;

    /// <summary>κ, the inventory buffer (ϰ in the perishable model).</summary>
    public double Kappa { get; init; } = 2.6;

    /// <summary>ψ, the share of stock that perishes each step.</summary>
    public double Psi { get; init; } = 0.1;

    /// <summary>ω, the learning rate of the production target.</summary>
    public double Omega { get; init; } = 0.1;

    /// <summary>z, the mean productivity (ζ₀ in the perishable model).</summary>
    public double Productivity { get; init; } = 18;

    /// <summary>c, what households order of each good.</summary>
    public double Demand { get; init; } = 6;

    /// <summary>L₀, the labour cap, or null for none.</summary>
    public double? Labour { get; init; }

    /// <summary>Which productivity orders are sized with.</summary>
    public Ordering Ordering { get; init; }

    /// <summary>T, the horizon. Steps are numbered from 0.</summary>
    public int Steps { get; init; } = 2000;

    /// <summary>Steps left out of the settled statistics, or null for a tenth of the horizon.</summary>
    public int? BurnIn { get; init; }

    /// <summary>Steps over which shocks grow to their full size.</summary>
    public int RampSteps { get; init; }

    /// <summary>ρ, the autocorrelation of the shocks.</summary>
    public double Persistence { get; init; }

    /// <summary>λ, the share of shock variance common to all firms.</summary>
    public double CommonShare { get; init; }

    /// <summary>M, the candidate suppliers of each input.</summary>
    public int SuppliersPerInput { get; init; } = 1;

    /// <summary>The chance in each step that an input moves to its largest candidate supplier.</summary>
    public double RewireRate { get; init; } = 1;

    /// <summary>The share by which a firm trims its buffer each step.</summary>
    public double Trim { get; init; }

    /// <summary>How strongly a firm raises its buffer after missing its target.</summary>
    public double Fear { get; init; }

    /// <summary>The largest buffer that a firm may choose, or null for no limit.</summary>
    public double? KappaMax { get; init; }

    /// <summary>How the random network is drawn.</summary>
    public Topology Topology { get; init; }

    /// <summary>α: in a heavy-tailed network, the share of firms with more than k customers falls as k^−α.</summary>
    public double TailExponent { get; init; } = 1.5;

    /// <summary>A fixed network, in place of a random one for each replica.</summary>
    public SupplyNetwork? Network { get; init; }

    /// <summary>Spells of lost capacity.</summary>
    public IReadOnlyList<Outage> Outages { get; init; } = [];

    /// <summary>Shocks to supply and demand, in the demand-led model.</summary>
    public IReadOnlyList<Shock> Shocks { get; init; } = [];

    /// <summary>Shocks that come by chance, in the demand-led model.</summary>
    public IReadOnlyList<Hazard> Hazards { get; init; } = [];

    /// <summary>The period of the hazards' rates. Their events begin within it.</summary>
    public int HazardSteps { get; init; } = 365;

    /// <summary>Multiplies every stock of the demand-led model.</summary>
    public double StockScale { get; init; } = 1;

    /// <summary>τ: a firm orders 1/τ of its stock gap in a step.</summary>
    public double RestockSteps { get; init; } = 10;

    /// <summary>How far above normal a firm can produce, where the network does not say.</summary>
    public double SpareCapacity { get; init; } = 0.2;

    /// <summary>The steps over which orders move to the suppliers that can deliver, or 0 for never.</summary>
    public double ResourcingSteps { get; init; } = 10;

    /// <summary>The steps over which lost capacity comes back.</summary>
    public double HiringSteps { get; init; } = 1;

    /// <summary>The steps over which capacity that is not used is given up, or 0 for never.</summary>
    public double FiringSteps { get; init; }

    /// <summary>The steps of finished goods that a firm holds, where the network does not say. <see cref="StockScale"/> multiplies them.</summary>
    public double OutputStock { get; init; }

    /// <summary>How long households wait for a firm on average, where the network does not say. At 0 the sale is lost at once.</summary>
    public double PatienceSteps { get; init; }

    /// <summary>The steps over which a link's backup source starts and stops.</summary>
    public double BackupSteps { get; init; } = 10;

    /// <summary>What a supply shock takes its share of.</summary>
    public ShockBase ShockBase { get; init; }

    /// <summary>Which links of an imported network are one input.</summary>
    public PoolBy PoolBy { get; init; }

    /// <summary>The need of an imported network's links that have none.</summary>
    public AssumedNeed AssumedNeed { get; init; }

    /// <summary>Whose loss <see cref="ReplicaResult.LostStake"/> counts, or null to leave it out.</summary>
    public Stake? Stake { get; init; }

    /// <summary>Purchases over output, from which final demand follows where a network has flows only; null for the model's default.</summary>
    public double? InputShare { get; init; }

    /// <summary>A replica that ends below this share of stationary output has crashed; null for the network's default.</summary>
    public double? CrashShare { get; init; }

    /// <summary>The firms simulated, on a fixed or a random network.</summary>
    public int FirmCount => Network?.Firms ?? Firms;

    /// <summary>The links simulated, counting every candidate supplier.</summary>
    public long LinkCount => Network?.Links.Count ?? (long)Firms * Inputs * SuppliersPerInput;

    /// <summary><see cref="BurnIn"/> or its default.</summary>
    public int EffectiveBurnIn => BurnIn ?? Steps / 10;

    /// <summary><see cref="CrashShare"/> or its default.</summary>
    /// <remarks>Where a firm may have no suppliers it produces for ever, so waiting for all to stop would miss every crash.</remarks>
    public double EffectiveCrashShare => CrashShare ?? (Network is null && Model != ModelKind.DemandLed ? 0 : 0.1);

    /// <summary><see cref="InputShare"/> or its default. The inventory model has none, and gives each firm <see cref="Demand"/>.</summary>
    public double? EffectiveInputShare => InputShare ?? (Model == ModelKind.DemandLed ? 0.5 : null);

    /// <summary>Whether firms choose their own buffers.</summary>
    public bool HasAdaptiveBuffers => Trim > 0 || Fear > 0;

    internal Dynamics Dynamics => ByModel[(int)Model];

    /// <summary>Whether productivity is drawn.</summary>
    internal bool HasNoise => Sigma > 0;

    /// <summary>Whether something goes wrong at set times.</summary>
    internal bool HasScheduledThreats => Shocks.Count > 0 || Outages.Count > 0;

    /// <summary>Whether what goes wrong differs from replica to replica.</summary>
    internal bool IsRandom => HasNoise || Hazards.Count > 0;

    /// <summary>The defaults of a model.</summary>
    public static Parameters DefaultsOf(ModelKind model) =>
        model switch
        {
            ModelKind.Perishable => Perishable,
            ModelKind.DemandLed => DemandLed,
            _ => Inventory,
        };
}
