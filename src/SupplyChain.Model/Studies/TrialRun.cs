using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>One trial in one lane, on a clock of its own. It knows when its question is answered.</summary>
internal sealed class TrialRun<T>(
    Trial trial,
    CellLife life,
    Pack<T> pack,
    int lane,
    int lanes,
    Shortcuts shortcuts,
    LaneCopy<T> atRest
)
    where T : unmanaged, IWide<T>
{
    /// <summary>In a stable economy, a run has survived once every firm is this near its stationary state.</summary>
    public const double Near = 1e-3;

    private const int StepsBetweenLooks = 8,
        LongestCycle = 64;

    private readonly double _totalOutput = StationaryState.Total(life.Parameters, pack.World.Cancellation);
    private readonly List<StepTotals> _sinceCopy = [];
    private readonly ThreatTimeline _threats = new(life.Parameters, pack.World.Graph);
    private LaneCopy<T>? _copy;
    private int _step,
        _copiedAt;
    private int? _firstShortage;
    private double _loss;
    private double? _directLoss;
    private long _steadyUntil;
    private int _skipped;

    public Trial Trial => trial;

    public bool AwaitsShortage => pack.World.CountsShares && _firstShortage is null && _step < trial.Outage.Steps;

    public bool LostASale { get; set; }

    public void NoteShortage() => _firstShortage = _step;

    public void BeforeStep()
    {
        while (_step >= _steadyUntil)
        {
            pack.State.Expose(life, lane, _threats, _step);
            _steadyUntil = _threats.Steady.Until;
            if (_step == 0 && trial.Period is not null && _threats.IsCalm)
                SkipTo(Math.Min(_steadyUntil, life.Parameters.Steps - 1));
        }
    }

    /// <summary>Null while the question is open.</summary>
    public Answer? AfterStep() => Answered() is { } answer ? answer with { LostASale = LostASale } : null;

    private Answer? Answered()
    {
        var totals = pack.Record(lane, _step++);
        double shortfall = 1 - totals.Output / _totalOutput;
        _loss += shortfall;
        if (trial.Period is not null)
            return AtEndOfPeriod(shortfall);
        if (life.Result is { } result)
            return new(result, _firstShortage, EndedEarly: false);
        if (trial.Question == Question.FirstShortage)
            return _firstShortage is null ? null : new(default, _firstShortage, EndedEarly: true);
        if (trial.Question == Question.LostSale && LostASale)
            return new(default, null, EndedEarly: true);
        if (_step <= trial.Outage.Steps)
            return null;

        bool looks = _step % StepsBetweenLooks == 0;
        if (
            looks
            && shortcuts.Response is { } response
            && !(shortcuts.KeepsLosses && trial.Question == Question.Loss)
            && HasLittleLeft(response)
        )
            return Repeating([life.InTableUnits(new(0, 0, 0, 0, totals.Productivity))]);

        double near = trial.Question == Question.Stability ? Math.Max(1e-8, 20 * pack.World.RoundingNoise) : Near;
        if (looks && shortcuts.IsStable && trial.Question != Question.Loss && Math.Abs(shortfall) < near && IsWithin(near))
            return new(new(Outcome.Survived, _step), null, EndedEarly: true);

        return shortcuts.IsStable && Math.Abs(shortfall) < pack.World.RoundingNoise / 100 && HasComeRound(totals)
            ? Repeating(_sinceCopy)
            : null;
    }

    private Answer? AtEndOfPeriod(double shortfall)
    {
        int horizon = life.Parameters.Steps;
        if (
            life.Result is null
            && _threats.IsCalm
            && _step % StepsBetweenLooks == 0
            && shortcuts.Response is { } response
            && HasLittleLeft(response)
        )
        {
            atRest.Restore(lane);
            SkipTo(Math.Min(_steadyUntil, horizon));
            if (_step == horizon)
                life.Record(horizon - 1, life.InTableUnits(default));
        }
        if (life.Result is not { } whole)
            return null;
        bool goesOn = Math.Abs(shortfall) > Remainder.GoingOnAbove || !_threats.IsCalm;
        return new(
            new(whole.Outcome, goesOn ? horizon : _step - _skipped)
            {
                LostOutput = whole.LostOutput,
                LostDemand = whole.LostDemand,
                LowestOutput = whole.LowestOutput,
                LostStake = whole.LostStake,
            },
            null,
            !goesOn
        );
    }

    private void SkipTo(long step) => (_skipped, _step) = (_skipped + (int)step - _step, (int)step);

    private Answer Repeating(List<StepTotals> cycle)
    {
        for (int step = _step; life.Result is null; step++)
            life.Record(step, cycle[(step - _step) % cycle.Count]);
        return new(life.Result.Value, _firstShortage, EndedEarly: true);
    }

    // A state that returns to the bit goes round the same cycle for ever, so the steps that are left need not be taken.
    private bool HasComeRound(in StepTotals totals)
    {
        bool follows = _copy is not null && _copiedAt + _sinceCopy.Count + 1 == _step;
        if (follows)
            _sinceCopy.Add(totals);
        if (follows && _copy!.Matches(lane))
            return true;
        if (_copy is null || _step - _copiedAt >= LongestCycle)
        {
            (_copy ??= new(pack, lanes)).Take(lane);
            _copiedAt = _step;
            _sinceCopy.Clear();
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsWithin(double near)
    {
        Block<T> targets = pack[StateArrays.Target],
            fills = pack[StateArrays.Fill];
        for (int firm = pack.World.Firms - 1; firm >= 0; firm--)
        {
            double normal = life.NormalState(firm);
            long index = (long)firm * lanes + lane;
            if (normal > 0 && !(Math.Abs(targets.Read(index) - normal) <= near * normal && fills.Read(index) >= 1 - near))
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasLittleLeft(LinearResponse response)
    {
        var (flat, firms) = (response.Flat, new FirmArrays<T>(pack.State.BlockOf));
        var (stocks, backups, shipments) = (Own(StateArrays.Stock), Own(Arrays.Backup), Own(Arrays.Shipments));
        _directLoss ??= trial.DirectLossIn(flat);

        // Release 1.1.0 looks at every shipment, but not beside its own link. Its requests keep the step at which they end.
        bool asReleased = trial.Period is null && !flat.Features.HasAny(Features.Goods | Features.Backup | Features.Stake);

        // A question of yes or no is settled once nobody is short or near it, whatever is still to be made good.
        var remainder = new Remainder(
            response,
            trial.Question == Question.Loss ? _loss : double.PositiveInfinity,
            _directLoss.Value
        );
        for (int firm = 0; firm < flat.Firms; firm++)
        {
            if (!remainder.AllowsFirm(firm, firms.Read((long)firm * lanes + lane)))
                return false;

            for (int input = flat.Graph.FirstInput[firm]; input < flat.Graph.FirstInput[firm + 1]; input++)
            {
                double distance = Math.Abs(stocks[input] - flat.Goal[input]);
                if (flat.MostBackup.Length > 0)
                    distance += backups[input] * flat.Parameters.BackupSteps;
                for (int link = flat.FirstLink[input]; link < flat.FirstLink[input + 1]; link++)
                {
                    var (leadTime, first) = flat.Graph.Plain.Routes?[link] ?? default;
                    for (int leg = 0; leg < leadTime; leg++)
                    {
                        int shipment = asReleased
                            ? flat.FirstShipment[link] + leg
                            : first + leg * flat.Graph.LinksByLeadTime[leadTime];
                        distance += flat.ShareOfInput[link] * Math.Abs(shipments[shipment] - 1);
                    }
                }
                if (!remainder.AllowsInput(input, distance))
                    return false;
            }
        }
        return true;

        PackState<T>.LaneEntries Own(StateArray array) => pack.State.Entries(array, lane);
    }
}
