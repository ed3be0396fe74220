using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Boundaries;

/// <summary>The first <paramref name="Replicas"/> replicas at one σ.</summary>
internal readonly record struct Probe(double Sigma, int Replicas);

/// <summary>Finds where one economy's crash probability crosses ½. It asks for one probe at a time, and simulates nothing.</summary>
/// <remarks>
/// The crossing is located with one replica, then again from there with 5, 21 and so on, so only the last few probes get all
/// replicas. The interval's ends are the nearest probes at which a probability of ½ is rejected. A replica has the same draws
/// at every σ and so crashes from about one σ on; the ends are then order statistics of those thresholds, which is why the
/// interval stays valid although the probes are chosen by their results.
/// </remarks>
internal sealed class BoundarySearch
{
    private const double FirstSigma = 0.5,
        FirstSigmaPastHerding = 1,
        FirstStride = 0.25;

    // Five unanimous replicas reject a probability of ½.
    private const int ReplicasLookingBelow = 5;

    private readonly decimal _tolerance;
    private readonly int _replicas,
        _top;
    private readonly bool _mayHerd;
    private readonly IEnumerator<Probe> _probes;
    private readonly Dictionary<Probe, CrashCount> _counts = [];
    private readonly SortedSet<int> _probed = [];
    private int _edge;

    /// <param name="exists">Whether the economy can be simulated at a σ. If it can, it can at any smaller one.</param>
    /// <param name="mayHerd">Whether small shocks may crash it too. The search then starts above them, and looks there last.</param>
    public BoundarySearch(double tolerance, int replicas, Func<double, bool> exists, bool mayHerd = false)
    {
        (_tolerance, _replicas, _mayHerd, _top) = ((decimal)tolerance, replicas, mayHerd, -1);
        for (
            int beyond = (int)((decimal)Model.ParameterCatalog.FindNumber("sigma")!.Range.Max / _tolerance) + 1;
            beyond - _top > 1;

        )
        {
            int middle = (_top + beyond) / 2;
            (_top, beyond) = exists(SigmaAt(middle)) ? (middle, beyond) : (_top, middle);
        }
        _probes = Probes().GetEnumerator();
        MoveOn();
    }

    /// <summary>The probe that it is waiting for, or null once it has finished.</summary>
    public Probe? Wanted { get; private set; }

    /// <summary>The largest σ that it may probe, or null if the economy exists at none.</summary>
    public double? MaxSigma => _top < 0 ? null : SigmaAt(_top);

    /// <summary>Every σ probed, in order, with the most replicas that it was given.</summary>
    public IEnumerable<CrashCount> Counts =>
        _counts
            .Values.GroupBy(count => count.Sigma, (_, counts) => counts.MaxBy(count => count.Replicas))
            .OrderBy(count => count.Sigma);

    public Crossing Result =>
        Crossing.Find(Counts.Where(count => count.Replicas == _replicas || (_mayHerd && IsFarBelowAndCrashes(count))));

    /// <summary>With fewer replicas, not even a unanimous probe rejects a probability of ½.</summary>
    public static bool GivesInterval(int replicas) => Wilson.Interval(0, replicas).High < 0.5;

    public void Answer(int crashes, int runaways = 0)
    {
        var probe = Wanted!.Value;
        _counts[probe] = new(probe.Sigma, probe.Replicas, crashes, runaways);
        MoveOn();
    }

    private void MoveOn() => Wanted = _probes.MoveNext() ? _probes.Current : null;

    private IEnumerable<Probe> Probes()
    {
        if (_top < 0)
            yield break;

        _edge = (int)((_mayHerd ? FirstSigmaPastHerding : FirstSigma) / (double)_tolerance);
        int stride = Math.Max(1, (int)(FirstStride / (double)_tolerance));
        foreach (int replicas in Stages())
        {
            int before = _edge;
            foreach (var probe in FindEdge(replicas, stride, crashes => 2 * crashes >= replicas))
                yield return probe;

            // How far the estimate has just moved says how far it will move next. The first move says nothing.
            stride = Math.Max(1, replicas == 1 ? stride / 32 : Math.Abs(_edge - before) / 2);
        }
        if (!GivesInterval(_replicas))
            yield break;

        foreach (var probe in FindEdge(_replicas, stride, crashes => Wilson.Interval(crashes, _replicas).High >= 0.5))
            yield return probe;
        foreach (var probe in FindEdge(_replicas, stride, crashes => Wilson.Interval(crashes, _replicas).Low > 0.5))
            yield return probe;

        for (int index = _edge / 2; _mayHerd && _edge <= _top && index > _edge / 64; index /= 2)
            yield return new(SigmaAt(index), Math.Min(_replicas, ReplicasLookingBelow));
    }

    private bool IsFarBelowAndCrashes(CrashCount count) => count.Sigma <= SigmaAt(_edge / 2) && Crossing.SurelyAbove(count);

    // Odd counts, so that an early stage has no ties.
    private IEnumerable<int> Stages()
    {
        for (int replicas = 1; replicas < _replicas; replicas = replicas > _replicas / 12 ? _replicas : 4 * replicas + 1)
            yield return replicas;
        yield return _replicas;
    }

    /// <summary>Moves <see cref="_edge"/> to the first σ that is past the edge, by doubling steps and bisection.</summary>
    private IEnumerable<Probe> FindEdge(int replicas, int stride, Func<int, bool> isPast)
    {
        int[] known = [.. _probed.Where(index => _counts.ContainsKey(At(index)))];
        int above = known.FirstOrDefault(IsPast, _top + 1),
            below = known.LastOrDefault(index => index < above, -1);
        while (above - below > 1)
        {
            int next = (below >= 0, above <= _top) switch
            {
                (true, true) => (below + above) / 2,
                (true, false) => below + stride,
                (false, true) => above - stride,
                (false, false) => _edge,
            };
            if (below >= 0 != above <= _top)
                stride *= 2;
            _probed.Add(next = Math.Clamp(next, below + 1, above - 1));
            yield return At(next);
            (below, above) = IsPast(next) ? (below, next) : (next, above);
        }
        _edge = above;

        Probe At(int index) => new(SigmaAt(index), replicas);

        bool IsPast(int index) => isPast(_counts[At(index)].Crashes);
    }

    // The double that a user who types this decimal gets, so that sweeps and searches share stored replicas.
    private double SigmaAt(int index) =>
        double.Parse((index * _tolerance).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
