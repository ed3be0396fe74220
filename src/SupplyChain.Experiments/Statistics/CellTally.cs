using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments.Statistics;

/// <summary>A cell's statistics in constant memory. Replicas must be added in their order, which fixes every rounding.</summary>
public sealed class CellTally
{
    // The sums and columns of the measures that came before the crash rate stand before its own, and those of later ones after it.
    private const int TagsBeforeTheRate = 10;

    private static readonly ReplicaMeasure[] Earlier =
        [.. ReplicaMeasure.ByTag[..TagsBeforeTheRate].OrderBy(measure => measure.IsLoss)],
        Later = ReplicaMeasure.ByTag[TagsBeforeTheRate..];

    private readonly RunningMean[] _means = new RunningMean[ReplicaMeasure.ByTag.Length];
    private RunningMean _crashTime,
        _lifetime;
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
        .. Earlier.SelectMany(measure => WithError(measure.Name, measure.Label)),
        .. CrashRate.Columns,
        .. Later.SelectMany(measure => WithError(measure.Name, measure.Label)),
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

    public void Add(ReplicaResult replica, Parameters cell)
    {
        Added++;
        if (replica.Outcome == Outcome.NoStationaryState)
            return;
        if (replica.Outcome == Outcome.Runaway)
            _runaways++;
        if (replica.IsExploding)
            _exploding++;

        _crashTime.Add(replica.CrashTime);
        _lifetime.Add(replica.CrashTime ?? cell.Steps);
        _rate.Add(replica, cell.EffectiveBurnIn);
        foreach (var measure in ReplicaMeasure.ByTag)
        {
            if (measure.IsLoss || replica.Outcome == Outcome.Survived)
                _means[measure.Tag].Add(measure.Of(ref replica));
        }
    }

    /// <summary>Fills in the row's <see cref="Columns"/>.</summary>
    public Row WriteTo(Row row)
    {
        int replicas = _lifetime.Count,
            crashes = _crashTime.Count;
        row["status"] = replicas == 0 ? "noStationaryState" : "ok";
        (row["replicas"], row["crashes"], row["runaways"], row["exploding"]) = (replicas, crashes, _runaways, _exploding);
        if (replicas == 0)
            return row;

        row["crashProbability"] = (double)crashes / replicas;
        (row["crashProbabilityLow"], row["crashProbabilityHigh"]) = Wilson.Interval(crashes, replicas);
        row["crashTimeVariance"] = _lifetime.Squares / replicas;
        _crashTime.WriteTo(row, "crashTime");
        foreach (var measure in ReplicaMeasure.ByTag.Where(measure => !measure.IsLoss || _means[measure.Tag].Count == replicas))
            _means[measure.Tag].WriteTo(row, measure.Name);
        if (!IsPartial)
            _rate.WriteTo(row);
        return row;
    }

    internal byte[] Save()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Added);
        writer.Write(_runaways);
        writer.Write(_exploding);
        _crashTime.Save(writer);
        _lifetime.Save(writer);
        foreach (var measure in Earlier.Where(measure => !(IsPartial && measure.IsLoss)))
            _means[measure.Tag].Save(writer);
        if (IsPartial)
            return bytes.ToArray();

        writer.Write(_rate.EarlyCrashes);
        writer.Write(_rate.Crashes);
        foreach (double sum in (ReadOnlySpan<double>)[_rate.CrashAges, _rate.Steps, _rate.Ages, _rate.SquaredAges])
            writer.Write(sum);
        foreach (var measure in Later.Where(measure => _means[measure.Tag].Count > 0))
        {
            writer.Write(measure.Tag);
            _means[measure.Tag].Save(writer);
        }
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
            _crashTime = RunningMean.Load(reader),
            _lifetime = RunningMean.Load(reader),
        };
        bool HasMore() => reader.BaseStream.Position < state.Length;

        foreach (var measure in Earlier.TakeWhile(_ => HasMore()))
            tally._means[measure.Tag] = RunningMean.Load(reader);
        tally.IsPartial = !HasMore();
        if (tally.IsPartial)
            return tally;

        tally._rate = new(
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );
        while (HasMore())
            tally._means[reader.ReadInt32()] = RunningMean.Load(reader);
        return tally;
    }

    private static Column[] WithError(string name, string label) =>
        [new(name, label), new($"{name}Error", $"{label}, standard error")];

    /// <summary>Welford's running mean and sum of squared deviations.</summary>
    private record struct RunningMean(int Count, double Mean, double Squares)
    {
        public static RunningMean Load(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble());

        public readonly void Save(BinaryWriter writer)
        {
            writer.Write(Count);
            writer.Write(Mean);
            writer.Write(Squares);
        }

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
