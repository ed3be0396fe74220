using System.Runtime.InteropServices;

namespace SupplyChain.Model.Threats;

/// <summary>What outages and shocks do to each firm in any step of a replica, forwards or backwards in time.</summary>
/// <remarks>A move costs in proportion to the firms of the threats that change in it. Firms go by their position.</remarks>
internal sealed class ThreatTimeline
{
    private readonly Graph _graph;
    private readonly bool _isSingle;
    private readonly Threat[] _threats;
    private readonly (long Step, int Threat)[] _boundaries;
    private readonly HashSet<int> _moving = [];
    private readonly List<int> _inForce = [],
        _changed = [];
    private readonly bool[] _isChanged;
    private int _passed,
        _step = -1;

    public ThreatTimeline(Parameters p, Graph graph)
    {
        (_graph, _isSingle, _threats) = (graph, p.Precision == Precision.Single, [.. Threat.AllOf(p)]);
        _boundaries = new (long, int)[4 * _threats.Length];
        for (int index = 0; index < _boundaries.Length; index++)
            _boundaries[index] = (_threats[index / 4].Boundaries[index % 4], index / 4);
        Array.Sort(_boundaries);
        (Ceilings, DemandChanges, _isChanged) = (new double[graph.Firms], new double[graph.Firms], new bool[graph.Firms]);
        Array.Fill(Ceilings, double.PositiveInfinity);
    }

    /// <summary>As a share of normal output; infinite for a firm that has lost no capacity.</summary>
    public double[] Ceilings { get; }

    public double[] DemandChanges { get; }

    public bool IsCalm => _inForce.Count == 0;

    /// <summary>The steps around this one in which nothing changes.</summary>
    public (long From, long Until) Steady =>
        _moving.Count > 0
            ? (_step, _step + 1)
            : (
                _passed > 0 ? _boundaries[_passed - 1].Step : 0,
                _passed < _boundaries.Length ? _boundaries[_passed].Step : long.MaxValue
            );

    /// <summary>Returns the firms for which this step may differ from the last other one, or at first from any earlier one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> MoveTo(int step)
    {
        if (step != _step)
        {
            foreach (int firm in CollectionsMarshal.AsSpan(_changed))
                _isChanged[firm] = false;
            _changed.Clear();
            Advance(step);
            _step = step;
            for (int place = 0; _changed.Count > 0 && place < _inForce.Count; place++)
                LayOn(_threats[_inForce[place]]);
        }
        return CollectionsMarshal.AsSpan(_changed);
    }

    private void Advance(int step)
    {
        for (; _passed < _boundaries.Length && _boundaries[_passed].Step <= step; _passed++)
            _moving.Add(_boundaries[_passed].Threat);
        for (; _passed > 0 && _boundaries[_passed - 1].Step > step; _passed--)
            _moving.Add(_boundaries[_passed - 1].Threat);
        foreach (int number in _moving)
        {
            var threat = _threats[number];
            if (!threat.IsRamping(step))
                _moving.Remove(number);
            if (!threat.MoveTo(step) && _step >= 0)
                continue;
            Lift(threat.Firms);

            // Effects on demand are added in the order of the list, which decides their last digit.
            int place = _inForce.BinarySearch(number);
            if (place < 0 && threat.Strength > 0)
                _inForce.Insert(~place, number);
            else if (place >= 0 && threat.Strength == 0)
                _inForce.RemoveAt(place);
        }
    }

    // Threats may overlap, so a firm is freed of all before those in force are laid on again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lift(IReadOnlyList<int>? firms)
    {
        for (int index = 0, count = firms?.Count ?? _graph.Firms; index < count && _changed.Count < _graph.Firms; index++)
        {
            int firm = firms is null ? index : _graph.PositionOf(firms[index]);
            if (!_isChanged[firm])
                _changed.Add(firm);
            (_isChanged[firm], Ceilings[firm], DemandChanges[firm]) = (true, double.PositiveInfinity, 0);
        }
    }

    // Through the threat's own firms or through the changed ones, whichever are far fewer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LayOn(Threat threat)
    {
        bool byOwn = threat.Firms?.Count < 8 * _changed.Count;
        for (int index = 0, count = byOwn ? threat.Firms!.Count : _changed.Count; index < count; index++)
        {
            int firm = byOwn ? _graph.PositionOf(threat.Firms![index]) : _changed[index],
                place = byOwn || threat.Firms is null ? index : threat.PlaceOf(_graph.FirmAt(firm));
            if (place < 0 || !_isChanged[firm])
                continue;
            if (threat.Kind == ShockKind.Supply)
                Ceilings[firm] = Math.Min(Ceilings[firm], threat.CeilingAt(place));
            else if (DemandChanges[firm] + threat.EffectAt(place) is var sum)
                DemandChanges[firm] = _isSingle ? (float)sum : sum;
        }
    }
}
