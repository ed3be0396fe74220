using SupplyChain.Model.Threats;
using Rules = SupplyChain.Model.DemandLed.Rules<SupplyChain.Model.Numerics.Unfused>;

namespace SupplyChain.Model.DemandLed;

/// <summary>The loop over only the firms that lost capacity disturbs, whose cost does not grow with the network.</summary>
/// <remarks>
/// A firm is followed from the step in which a supplier fails it or its demand changes by more than a threshold, as a share of its own output
/// or of the outage's loss. Any other firm meets all its orders, and what a change in them does to total output comes from the
/// <see cref="LinearResponse"/>. The only thing left out is that those small changes come round to the followed firms again,
/// which a lower threshold shows and mends.
/// </remarks>
internal sealed class Neighbourhood(LinearResponse response, int mostLinks)
{
    private const int StepsBetweenLooks = 4;

    private readonly int[] _contactOf = new int[response.Flat.Firms];
    private readonly Contact[] _contacts = new Contact[response.Flat.Firms + 1];
    private readonly Followed[] _followed = new Followed[response.Flat.Firms];
    private readonly Input[] _inputs = new Input[mostLinks];
    private readonly Link[] _links = new Link[mostLinks];
    private readonly LaneParameters<Unfused> _rates = Unsafe.BitCast<LaneParameters<double>, LaneParameters<Unfused>>(
        response.Flat.Graph.FirstLink is null ? response.Flat.Rates with { ResourcingRate = 0 } : response.Flat.Rates
    );
    private double[] _shipments = [];
    private int _contactCount,
        _followedCount,
        _inputCount,
        _linkCount,
        _shipmentCount;
    private double _threshold,
        _lostStake;
    private bool _overflows;

    public FlatNetwork Flat { get; } = response.Flat;

    /// <summary>The steps that followed firms have taken, and their links.</summary>
    public (long Firms, long Links) Steps { get; private set; }

    /// <summary>It gives up on every outage once followed firms and their links have taken this many steps in all.</summary>
    public long MostSteps { get; init; } = long.MaxValue;

    public bool IsSpent => Steps.Firms + Steps.Links > MostSteps;

    /// <summary>Null if the threats disturb more than the links that it has room for, or do more than take capacity from listed firms.</summary>
    /// <param name="threats">Not yet moved to any step.</param>
    /// <param name="directLoss">What they cost the struck firms themselves.</param>
    /// <param name="question">The loss or the first shortage.</param>
    /// <param name="threshold">The change in demand, as a share of normal, from which a firm with ample room is followed.</param>
    /// <param name="cancellation">Ends the run.</param>
    public Answer? Run(Threat[] threats, double directLoss, Question question, double threshold, CancellationToken cancellation)
    {
        var p = Flat.Parameters;
        (_overflows, _threshold, _lostStake) = (
            threats.Any(threat => threat is not { Kind: ShockKind.Supply, Firms: not null }),
            threshold,
            0
        );
        int? firstShortage = null;
        double length = Math.Max(threats.Sum(threat => threat.Length), 1),
            loss = 0,
            unmet = 0,
            lastLoss = 0;
        int calmSteps = 1;
        for (int step = RestUntilNext(threats, -1); step < p.Steps && !(_overflows |= IsSpent); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            calmSteps = Strike(threats, step) ? 0 : calmSteps + 1;
            Steps = (Steps.Firms + _followedCount, Steps.Links + _linkCount);
            if (Order(step) && calmSteps == 0)
                firstShortage ??= step;
            if (firstShortage is not null && question == Question.FirstShortage)
                break;

            loss += lastLoss =
                PassOrdersOn(p.Steps - step, threshold * Math.Max(directLoss, loss) / length) + MeetOrders(ref unmet);
            if (calmSteps > 1 && step % StepsBetweenLooks == 0 && HasLittleLeft(new(response, loss, directLoss)))
                step = RestUntilNext(threats, step) - 1;
        }
        var result = new ReplicaResult(1 - lastLoss < p.EffectiveCrashShare ? Outcome.Crashed : Outcome.Survived, p.Steps)
        {
            LostOutput = loss,
            LostStake = p.Stake is null ? null : _lostStake,
            LostDemand = unmet * Flat.World.Flows!.TotalOutput / Flat.World.Flows.TotalDemand,
        };
        return _overflows ? null : new(result, firstShortage, calmSteps > 0 && Math.Abs(lastLoss) <= Remainder.GoingOnAbove);
    }

    /// <summary>Lets every firm go, and returns the step in which the next threat begins.</summary>
    private int RestUntilNext(Threat[] threats, int step)
    {
        // Contacts are numbered from 1, so that 0 stands for none.
        for (int contact = 1; contact <= _contactCount; contact++)
            _contactOf[_contacts[contact].Firm] = 0;
        _contactCount = _followedCount = _inputCount = _linkCount = _shipmentCount = 0;
        return (int)threats.Min(threat => threat.Boundaries[0] > step ? threat.Boundaries[0] : int.MaxValue);
    }

    /// <summary>Sets the ceilings, and returns whether any threat is in force.</summary>
    private bool Strike(Threat[] threats, int step)
    {
        var (changes, inForce) = (false, false);
        foreach (var threat in threats)
            (changes, inForce) = (changes | threat.MoveTo(step), inForce | threat.Strength > 0);
        for (int number = 0; changes && number < _followedCount; number++)
            _followed[number].Ceiling = double.PositiveInfinity;
        foreach (var threat in threats)
        {
            for (int place = 0; changes && threat.Strength > 0 && place < threat.Firms!.Count && !_overflows; place++)
            {
                int contact = ContactOf(Flat.Graph.PositionOf(threat.Firms[place]));
                Follow(contact);
                ref double ceiling = ref _followed[Math.Max(_contacts[contact].Followed, 0)].Ceiling;
                ceiling = Math.Min(ceiling, threat.CeilingAt(place));
            }
        }
        return inForce;
    }

    private int ContactOf(int firm)
    {
        if (_contactOf[firm] == 0)
        {
            _contacts[_contactOf[firm] = ++_contactCount] = new()
            {
                Firm = firm,
                Followed = -1,
                Fill = 1,
                Weight = 1,
                Threshold = _threshold * response.Room[firm],
                OfOutput = response.OfOutput.Final[firm],
                OfStake = response.OfStake?.Final[firm] ?? 0,
            };
        }
        return _contactOf[firm];
    }

    // It joins in its stationary state. What it was ordered before is already counted, by its multiplier.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(int contact)
    {
        var flat = Flat;
        int firm = _contacts[contact].Firm;
        var (firstLink, endLink) = flat.LinksOf(firm);
        if (_contacts[contact].Followed >= 0 || (_overflows |= _linkCount + endLink - firstLink > mostLinks))
            return;

        int shipments = flat.FirstShipment[endLink] - flat.FirstShipment[firstLink];
        if (_shipmentCount + shipments > _shipments.Length)
            Array.Resize(ref _shipments, 2 * (_shipmentCount + shipments));
        _shipments.AsSpan(_shipmentCount, shipments).Fill(1);
        _shipmentCount += shipments;

        double limit = double.PositiveInfinity;
        for (int input = flat.Graph.FirstInput[firm]; input < flat.Graph.FirstInput[firm + 1]; input++)
        {
            for (int link = flat.FirstLink[input]; link < flat.FirstLink[input + 1]; link++)
                _links[_linkCount++] = new(
                    ContactOf(flat.Graph.Suppliers[link]),
                    flat.LeadTime(link),
                    flat.ShareOfInput[link],
                    flat.ShareOfSupplier[link]
                );
            _inputs[_inputCount++] = new(input, _linkCount, flat.Goal[input], flat.Slope[input], flat.Floor[input]);
            limit = Math.Min(limit, Rules.Limit(flat.Goal[input], flat.Slope[input], flat.Floor[input]).Value);
        }
        _contacts[contact].Followed = _followedCount;
        _followed[_followedCount++] = new(
            contact,
            _inputCount,
            flat.Size[firm],
            flat.Sales[firm],
            flat.Households[firm],
            flat.Spare[firm],
            limit
        );
    }

    /// <summary>Takes in deliveries and sends orders. Returns whether a firm that is not struck is short.</summary>
    private unsafe bool Order(int step)
    {
        if (Flat.MostBackup.Length > 0)
            BackUp();
        fixed (Link* links = _links)
        fixed (double* rings = _shipments)
            return Flat.IsRouted ? Order<On>(step, links, rings) : Order<Off>(step, links, rings);
    }

    // Links and their rings lie in the order in which they are visited.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe bool Order<TRouted>(int step, Link* links, double* ring)
        where TRouted : IFlag
    {
        var (contacts, rules, isShort, next) = (_contacts, new Rules(_rates.RestockRate), false, 0);
        Link* from = links;
        foreach (ref var firm in _followed.AsSpan(0, _followedCount))
        {
            var (limit, used, demand) = (new Unfused(double.PositiveInfinity), firm.State.Used, firm.State.Demand);
            for (; next < firm.EndInput; next++)
            {
                ref var input = ref _inputs[next];
                var (arrived, meanWeight) = (input.Backup, default(Unfused));
                Link* link = from,
                    end = links + input.EndLink;
                do
                {
                    ref var supplier = ref contacts[link->Supplier];
                    var come = link->Order * supplier.Fill;
                    if (TRouted.IsOn && link->LeadTime > 0)
                    {
                        ref double shipment = ref ring[(uint)step % (uint)link->LeadTime];
                        input.TransitGap = Rules.Unload(input.TransitGap, link->ShareOfInput, shipment, come);
                        (come, shipment) = (shipment, come.Value);
                        ring += link->LeadTime;
                    }
                    arrived = Rules.Receive(arrived, link->ShareOfInput, come);
                    meanWeight += link->ShareOfInput * (link->Order = supplier.Weight);
                } while (TRouted.IsOn && ++link < end);

                Unfused stock = input.Stock = rules.Left(input.Stock, used) + arrived,
                    order = rules.Order(demand, input.Goal - stock + input.TransitGap) / meanWeight;
                do contacts[from->Supplier].ExtraOrders += Rules.Extra(from->Order *= order, from->ShareOfSupplier).Value;
                while (++from < end && TRouted.IsOn);
                limit = Unfused.Min(limit, Rules.Limit(stock, input.Slope, input.Floor));
            }
            firm.Limit = limit.Value;
            isShort |= firm.Limit < FirmWatch.ShortBelow && double.IsInfinity(firm.Ceiling) && firm.Size > 0;
        }
        return isShort;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackUp()
    {
        int at = 0;
        foreach (ref var input in _inputs.AsSpan(0, _inputCount))
        {
            Unfused notSent = 0;
            for (; at < input.EndLink; at++)
                notSent += _links[at].ShareOfInput * _links[at].Order * (1 - _contacts[_links[at].Supplier].Fill);
            input.Backup = new Rules().Backup(input.Backup, Flat.MostBackup[input.Number], notSent, _rates.BackupRate);
        }
    }

    /// <summary>Deals with the orders that reach firms which are not followed, and returns the output that they cost in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PassOrdersOn(int stepsLeft, double mostPassedOn)
    {
        float[]? ofOutput = response.OfOutput.Within(stepsLeft),
            ofStake = response.OfStake?.Within(stepsLeft);
        double loss = 0;
        for (int number = 1, count = _contactCount; number <= count; number++)
        {
            ref var contact = ref _contacts[number];
            if (contact.Followed >= 0)
                continue;
            double change = Math.Abs(contact.ExtraOrders);
            if (change > contact.Threshold || change * (contact.OfOutput + contact.OfStake) > mostPassedOn)
            {
                Follow(number);
                continue;
            }
            loss -= contact.ExtraOrders * (ofOutput is null ? contact.OfOutput : ofOutput[contact.Firm]);
            if (contact.OfStake != 0)
                _lostStake -= contact.ExtraOrders * (ofStake is null ? contact.OfStake : ofStake[contact.Firm]);
            contact.ExtraOrders = 0;
        }
        return loss;
    }

    /// <summary>Returns the output that the followed firms lose in this step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeetOrders(ref double unmet)
    {
        var (rationing, hasGoods, stake) = (Flat.Parameters.Rationing, Flat.HasGoods, Flat.StakeShare);
        double loss = 0;
        for (int number = 0, count = _followedCount; number < count; number++)
        {
            ref var firm = ref _followed[number];
            ref var contact = ref _contacts[firm.Contact];
            var step = new FirmStep<Unfused>
            {
                Rationing = rationing,
                Last = firm.State,
                Ordered = Rules.Ordered(firm.Sales, contact.ExtraOrders),
                Final = firm.Households,
                Limit = firm.Limit,
                Ceiling = firm.Ceiling,
                Productivity = 1,
                Headroom = 1 + firm.Spare,
                HasGoods = hasGoods,
                OutputStock = hasGoods ? Flat.OutputStock[contact.Firm] : 0,
                Patience = hasGoods ? Flat.Patience[contact.Firm] : 0,
            };
            step.Take(_rates);
            firm.State = step.Next;
            (contact.ExtraOrders, contact.Fill, contact.Weight) = (
                0,
                step.Next.Fill.Value,
                Rules.Weight(step.Next.Standing).Value
            );
            loss += firm.Size * (1 - step.Made.Value);
            unmet += firm.Size * (double.MaxNative(step.Short.Value, 0) - step.Late.Value);
            if (stake.Length > 0)
                _lostStake += stake[contact.Firm] * (1 - step.Sold.Value);

            if (firm.HasFailedCustomers || (contact.Fill == 1 && contact.Weight == 1))
                continue;
            firm.HasFailedCustomers = true;
            foreach (int customer in response.Customers[contact.Firm])
                Follow(ContactOf(customer));
        }
        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasLittleLeft(Remainder remainder)
    {
        for (int number = 0, next = 0, from = 0, ring = 0; number < _followedCount; number++)
        {
            ref var firm = ref _followed[number];
            if (!remainder.AllowsFirm(_contacts[firm.Contact].Firm, firm.State))
                return false;
            for (; next < firm.EndInput; next++)
            {
                ref var input = ref _inputs[next];
                double distance = Math.Abs(input.Stock.Value - input.Goal) + input.Backup.Value * Flat.Parameters.BackupSteps;
                for (; from < input.EndLink; from++)
                {
                    for (int end = ring + _links[from].LeadTime; ring < end; ring++)
                        distance += _links[from].ShareOfInput * Math.Abs(_shipments[ring] - 1);
                }
                if (!remainder.AllowsInput(input.Number, distance))
                    return false;
            }
        }
        return true;
    }

    /// <summary>A firm that is followed, or that sells to one which is.</summary>
    private struct Contact
    {
        public double ExtraOrders,
            Fill,
            Weight,
            Threshold,
            OfOutput,
            OfStake;
        public int Firm,
            Followed;
    }

    private record struct Followed(
        int Contact,
        int EndInput,
        double Size,
        double Sales,
        double Households,
        double Spare,
        double Limit
    )
    {
        public FirmState<Unfused> State = FirmState<Unfused>.AtRest;
        public double Ceiling = double.PositiveInfinity;
        public bool HasFailedCustomers;
    }

    private record struct Input(int Number, int EndLink, double Goal, double Slope, double Floor)
    {
        public Unfused Stock = Goal,
            TransitGap,
            Backup;
    }

    private record struct Link(int Supplier, int LeadTime, double ShareOfInput, double ShareOfSupplier)
    {
        public Unfused Order = 1;
    }
}
