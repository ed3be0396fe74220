using SupplyChain.Model.Threats;
using Rules = SupplyChain.Model.DemandLed.Rules<SupplyChain.Model.Numerics.Unfused>;

namespace SupplyChain.Model.DemandLed;

/// <summary>The loop over only the firms that an outage disturbs, whose cost does not grow with the network.</summary>
/// <remarks>
/// A firm is followed from the step in which a supplier fails it or its demand changes by more than a threshold, as a share of its own output
/// or of the outage's loss. Any other firm meets all its orders, and what a change in them does to total output comes from the
/// <see cref="LinearResponse"/>. The only thing left out is that those small changes come round to the followed firms again,
/// which a lower threshold shows and mends.
/// </remarks>
internal sealed class Neighbourhood(LinearResponse response, int mostLinks)
{
    private const int StepsBetweenLooks = 4;

    private readonly FlatNetwork _flat = response.Flat;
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

    /// <summary>The steps that followed firms have taken, and their links.</summary>
    public (long Firms, long Links) Steps { get; private set; }

    /// <summary>It gives up on every outage once followed firms and their links have taken this many steps in all.</summary>
    public long MostSteps { get; init; } = long.MaxValue;

    public bool IsSpent => Steps.Firms + Steps.Links > MostSteps;

    /// <summary>Null if the outage disturbs more than the links that it has room for.</summary>
    /// <param name="outage">From step 0.</param>
    /// <param name="question">The loss or the first shortage.</param>
    /// <param name="threshold">The change in demand, as a share of normal, from which a firm with ample room is followed.</param>
    /// <param name="cancellation">Ends the run.</param>
    public Answer? Run(Outage outage, Question question, double threshold, CancellationToken cancellation)
    {
        var p = _flat.Parameters;
        Begin(outage, threshold);
        int struck = _followedCount;
        int? firstShortage = null;
        double directLoss = _followed.Take(struck).Sum(firm => firm.Size) * outage.Steps * (1 - outage.Capacity),
            loss = 0,
            unmet = 0,
            lastLoss = 0;
        for (int step = 0; step < p.Steps && !(_overflows |= IsSpent); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int firm = 0; firm < struck; firm++)
                _followed[firm].Ceiling = step < outage.Steps && outage.Capacity < 1 ? outage.Capacity : double.PositiveInfinity;
            Steps = (Steps.Firms + _followedCount, Steps.Links + _linkCount);
            if (Order(step, struck) && step < outage.Steps)
                firstShortage ??= step;
            if (firstShortage is not null && question == Question.FirstShortage)
                break;

            lastLoss =
                PassOrdersOn(p.Steps - step, threshold * Math.Max(directLoss, loss) / outage.Steps) + MeetOrders(ref unmet);
            loss += lastLoss;
            if (step > outage.Steps && step % StepsBetweenLooks == 0 && HasLittleLeft(new(response, loss, directLoss)))
                break;
        }
        var result = new ReplicaResult(1 - lastLoss < p.EffectiveCrashShare ? Outcome.Crashed : Outcome.Survived, p.Steps)
        {
            LostOutput = loss,
            LostStake = p.Stake is null ? null : _lostStake,
            LostDemand = unmet * _flat.World.Flows!.TotalOutput / _flat.World.Flows.TotalDemand,
        };
        return _overflows ? null : new(result, firstShortage, EndedEarly: true);
    }

    private void Begin(Outage outage, double threshold)
    {
        // Contacts are numbered from 1, so that 0 stands for none.
        for (int contact = 1; contact <= _contactCount; contact++)
            _contactOf[_contacts[contact].Firm] = 0;
        _contactCount = _followedCount = _inputCount = _linkCount = _shipmentCount = 0;
        (_overflows, _threshold, _lostStake) = (false, threshold, 0);
        foreach (int firm in outage.Firms)
            Follow(ContactOf(_flat.Graph.PositionOf(firm)));
    }

    private int ContactOf(int firm)
    {
        if (_contactOf[firm] == 0)
        {
            _contacts[_contactOf[firm] = ++_contactCount] = new()
            {
                Firm = firm,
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
        var flat = _flat;
        int firm = _contacts[contact].Firm;
        var (firstLink, endLink) = flat.LinksOf(firm);
        if (_contacts[contact].IsFollowed || (_overflows |= _linkCount + endLink - firstLink > mostLinks))
            return;

        int shipments = flat.FirstShipment[endLink] - flat.FirstShipment[firstLink];
        if (_shipmentCount + shipments > _shipments.Length)
            Array.Resize(ref _shipments, 2 * (_shipmentCount + shipments));
        _shipments.AsSpan(_shipmentCount, shipments).Fill(1);

        double limit = double.PositiveInfinity;
        for (int input = flat.Graph.FirstInput[firm]; input < flat.Graph.FirstInput[firm + 1]; input++)
        {
            for (int link = flat.FirstLink[input]; link < flat.FirstLink[input + 1]; link++)
            {
                _links[_linkCount++] = new(
                    ContactOf(flat.Graph.Suppliers[link]),
                    flat.ShareOfInput[link],
                    flat.ShareOfSupplier[link],
                    flat.LeadTime(link),
                    _shipmentCount
                );
                _shipmentCount += flat.LeadTime(link);
            }
            _inputs[_inputCount++] = new(input, _linkCount, flat.Goal[input], flat.Slope[input], flat.Floor[input]);
            limit = Math.Min(limit, Rules.Limit(flat.Goal[input], flat.Slope[input], flat.Floor[input]).Value);
        }
        _contacts[contact].IsFollowed = true;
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Order(int step, int struck)
    {
        var (contacts, links, rules) = (_contacts, _links, new Rules(_rates.RestockRate));
        bool isShort = false;
        for (int number = 0, next = 0, from = 0; number < _followedCount; number++)
        {
            ref var firm = ref _followed[number];
            Unfused limit = double.PositiveInfinity;
            for (; next < firm.EndInput; next++)
            {
                ref var input = ref _inputs[next];
                Unfused arrived = _flat.MostBackup.Length > 0 ? BackUp(ref input, from) : 0,
                    meanWeight = 0;
                for (int at = from; at < input.EndLink; at++)
                {
                    ref var link = ref links[at];
                    ref var supplier = ref contacts[link.Supplier];
                    var come = link.Order * supplier.Fill;
                    if (link.LeadTime > 0)
                    {
                        ref double shipment = ref _shipments[link.FirstShipment + step % link.LeadTime];
                        input.TransitGap = Rules.Unload(input.TransitGap, link.ShareOfInput, shipment, come);
                        (come, shipment) = (shipment, come.Value);
                    }
                    arrived = Rules.Receive(arrived, link.ShareOfInput, come);
                    meanWeight += link.ShareOfInput * (link.Order = supplier.Weight);
                }

                Unfused stock = input.Stock = rules.Left(input.Stock, firm.State.Used) + arrived,
                    order = rules.Order(firm.State.Demand, input.Goal - stock + input.TransitGap) / meanWeight;
                for (; from < input.EndLink; from++)
                {
                    ref var link = ref links[from];
                    contacts[link.Supplier].ExtraOrders += Rules.Extra(link.Order *= order, link.ShareOfSupplier).Value;
                }
                limit = Unfused.Min(limit, Rules.Limit(stock, input.Slope, input.Floor));
            }
            firm.Limit = limit.Value;
            isShort |= firm.Limit < FirmWatch.ShortBelow && number >= struck && firm.Size > 0;
        }
        return isShort;
    }

    private Unfused BackUp(ref Input input, int from)
    {
        Unfused notSent = 0;
        foreach (ref var link in _links.AsSpan(from..input.EndLink))
            notSent += link.ShareOfInput * link.Order * (1 - _contacts[link.Supplier].Fill);
        return input.Backup = new Rules().Backup(input.Backup, _flat.MostBackup[input.Number], notSent, _rates.BackupRate);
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
            if (contact.IsFollowed)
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
        var (rationing, hasGoods, stake) = (_flat.Parameters.Rationing, _flat.HasGoods, _flat.StakeShare);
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
                OutputStock = hasGoods ? _flat.OutputStock[contact.Firm] : 0,
                Patience = hasGoods ? _flat.Patience[contact.Firm] : 0,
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
        for (int number = 0, next = 0, from = 0; number < _followedCount; number++)
        {
            ref var firm = ref _followed[number];
            if (!remainder.AllowsFirm(_contacts[firm.Contact].Firm, firm.State))
                return false;
            for (; next < firm.EndInput; next++)
            {
                ref var input = ref _inputs[next];
                double distance = Math.Abs(input.Stock.Value - input.Goal) + input.Backup.Value * _flat.Parameters.BackupSteps;
                for (; from < input.EndLink; from++)
                {
                    foreach (double shipment in _shipments.AsSpan(_links[from].FirstShipment, _links[from].LeadTime))
                        distance += _links[from].ShareOfInput * Math.Abs(shipment - 1);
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
        public int Firm;
        public bool IsFollowed;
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

    private record struct Link(int Supplier, double ShareOfInput, double ShareOfSupplier, int LeadTime, int FirstShipment)
    {
        public Unfused Order = 1;
    }
}
