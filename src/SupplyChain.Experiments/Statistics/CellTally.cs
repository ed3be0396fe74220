using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Statistics;

/// <summary>A cell's statistics in constant memory. Replicas must be added in their order, which fixes every rounding.</summary>
public sealed class CellTally
{
    private static readonly Statistic[] Statistics =
    [
        new("output", "Mean output of a firm", replica => replica.Output),
        new("excessVolatility", "Excess volatility R", replica => replica.ExcessVolatility),
        new("settledExcessVolatility", "Settled excess volatility", replica => replica.SettledExcessVolatility),
        new("skewness", "Skewness of output", replica => replica.Skewness),
        new("householdFill", "Share of household demand met", replica => replica.HouseholdFill),
        new("firmVolatility", "Single-firm volatility", replica => replica.FirmVolatility),
        new("comovement", "Comovement", replica => replica.Comovement),
    ];

    // These are means over all replicas, so a cell has none if any replica lacks the figure.
    private static readonly Statistic[] Losses =
    [
        new("lostOutput", "Lost output, in steps of normal output", replica => replica.LostOutput),
        new("lostDemand", "Lost demand, in steps of normal demand", replica => replica.LostDemand),
        new("lowestOutput", "Lowest output, as a share of normal", replica => replica.LowestOutput),
    ];

    private const int CrashTime = 0,
        Lifetime = 1,
        FirstStatistic = 2;

    private readonly RunningMean[] _means = new RunningMean[FirstStatistic + Statistics.Length];
    private readonly RunningMean[] _losses = new RunningMean[Losses.Length];
    private CrashRate _rate;
    private int _runaways,
        _exploding;

    /// <summary>The columns that follow a cell's axis values.</summary>
    public static IReadOnlyList<Column> Columns { get; } =
    [
        new("status", "Status", ColumnType.Text),
        new("replicas", "Replicas", ColumnType.Whole),
        new("crashes", "Crashes", ColumnType.Whole),
        new("runaways", "Runaways", ColumnType.Whole),
        new("exploding", "Survivors whose output is exploding", ColumnType.Whole),
        new("crashProbability", "Crash probability"),
        new("crashProbabilityLow", "Crash probability, lower 95% bound"),
        new("crashProbabilityHigh", "Crash probability, upper 95% bound"),
        .. WithError("crashTime", "Mean crash time"),
        new("crashTimeVariance", "Crash-time variance χ"),
        .. Statistics.Concat(Losses).SelectMany(statistic => WithError(statistic.Name, statistic.Label)),
        .. CrashRate.Columns,
    ];

    /// <summary>The number of the next replica to add.</summary>
    public int Added { get; private set; }

    /// <summary>Whether it was begun by release 1.0.0, which kept no sums for the losses and the crash rate.</summary>
    public bool IsPartial { get; private set; }

    public static CellTally Of(IEnumerable<ReplicaResult> replicas, Parameters cell)
    {
        var tally = new CellTally();
        foreach (var replica in replicas)
            tally.Add(replica, cell);
        return tally;
    }

    public void Add(in ReplicaResult replica, Parameters cell)
    {
        Added++;
        if (replica.Outcome == Outcome.NoStationaryState)
            return;
        if (replica.Outcome == Outcome.Runaway)
            _runaways++;
        if (replica.IsExploding)
            _exploding++;

        _means[CrashTime].Add(replica.CrashTime);
        _means[Lifetime].Add(replica.CrashTime ?? cell.Steps);
        _rate.Add(replica, cell.EffectiveBurnIn);
        for (int i = 0; i < Losses.Length; i++)
            _losses[i].Add(Losses[i].Read(replica));
        if (replica.Outcome != Outcome.Survived)
            return;
        for (int i = 0; i < Statistics.Length; i++)
            _means[FirstStatistic + i].Add(Statistics[i].Read(replica));
    }

    /// <summary>Fills in the row's <see cref="Columns"/>.</summary>
    public Row WriteTo(Row row)
    {
        int replicas = _means[Lifetime].Count,
            crashes = _means[CrashTime].Count;
        row["status"] = replicas == 0 ? "noStationaryState" : "ok";
        (row["replicas"], row["crashes"], row["runaways"], row["exploding"]) = (replicas, crashes, _runaways, _exploding);
        if (replicas == 0)
            return row;

        row["crashProbability"] = (double)crashes / replicas;
        (row["crashProbabilityLow"], row["crashProbabilityHigh"]) = Wilson.Interval(crashes, replicas);
        row["crashTimeVariance"] = _means[Lifetime].Squares / replicas;
        _means[CrashTime].WriteTo(row, "crashTime");
        for (int i = 0; i < Statistics.Length; i++)
            _means[FirstStatistic + i].WriteTo(row, Statistics[i].Name);
        if (IsPartial)
            return row;

        _rate.WriteTo(row);
        foreach (var (loss, mean) in Losses.Zip(_losses).Where(entry => entry.Second.Count == replicas))
            mean.WriteTo(row, loss.Name);
        return row;
    }

    internal byte[] Save()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Added);
        writer.Write(_runaways);
        writer.Write(_exploding);
        foreach (var mean in IsPartial ? _means : _means.Concat(_losses))
        {
            writer.Write(mean.Count);
            writer.Write(mean.Mean);
            writer.Write(mean.Squares);
        }
        if (IsPartial)
            return bytes.ToArray();

        writer.Write(_rate.EarlyCrashes);
        writer.Write(_rate.Crashes);
        foreach (double sum in (ReadOnlySpan<double>)[_rate.CrashAges, _rate.Steps, _rate.Ages, _rate.SquaredAges])
            writer.Write(sum);
        return bytes.ToArray();
    }

    internal static CellTally Load(byte[] state)
    {
        using var reader = new BinaryReader(new MemoryStream(state));
        var tally = new CellTally
        {
            Added = reader.ReadInt32(),
            _runaways = reader.ReadInt32(),
            _exploding = reader.ReadInt32(),
        };
        void Read(RunningMean[] means)
        {
            for (int i = 0; i < means.Length; i++)
                means[i] = new(reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble());
        }

        Read(tally._means);
        tally.IsPartial = reader.BaseStream.Position == state.Length;
        if (tally.IsPartial)
            return tally;

        Read(tally._losses);
        tally._rate = new(
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );
        return tally;
    }

    private static Column[] WithError(string name, string label) =>
        [new(name, label), new($"{name}Error", $"{label}, standard error")];

    private sealed record Statistic(string Name, string Label, Func<ReplicaResult, double?> Read);

    /// <summary>Welford's running mean and sum of squared deviations.</summary>
    private record struct RunningMean(int Count, double Mean, double Squares)
    {
        public void Add(double? statistic)
        {
            if (statistic is not { } value)
                return;
            double deviation = value - Mean;
            Count++;
            Mean += deviation / Count;
            Squares += deviation * (value - Mean);
        }

        public readonly void WriteTo(Row row, string name)
        {
            if (Count > 0)
                row[name] = Mean;
            if (Count > 1)
                row[$"{name}Error"] = Math.Sqrt(Squares / (Count - 1) / Count);
        }
    }
}
