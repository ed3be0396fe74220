using System.Runtime.CompilerServices;

namespace SupplyChain.Model.Outages;

/// <summary>Runs a demand-led outage on only the firms that it disturbs, so that the cost does not grow with the network.</summary>
/// <remarks>
/// A firm is followed, by the equations of <see cref="Kernels.DemandLedKernel{T, TLayout, TAttributes, TPooled, TDelayed}"/>,
/// from the step in which a supplier fails it or its demand changes by more than a threshold, as a share of its own output
/// or of the outage's loss. Any other firm meets all its orders, and what a change in them does to total output comes from the
/// <see cref="LinearResponse"/>. The only thing left out is that those small changes come round to the followed firms again,
/// which a lower threshold shows and mends.
/// </remarks>
internal sealed class Neighbourhood(LinearResponse response, int mostLinks)
{
    private const int StepsBetweenLooks = 4;

    private readonly FlatEconomy _economy = response.Economy;
    private readonly int[] _contactOf = new int[response.Economy.Firms];
    private readonly Contact[] _contacts = new Contact[response.Economy.Firms + 1];
    private readonly Followed[] _followed = new Followed[response.Economy.Firms];
    private readonly Input[] _inputs = new Input[mostLinks];
    private readonly Link[] _links = new Link[mostLinks];
    private double[] _shipments = [];
    private int _contactCount,
        _followedCount,
        _inputCount,
        _linkCount,
        _shipmentCount;
    private double _threshold;
    private bool _overflows;

    /// <summary>The steps that followed firms have taken, and their links.</summary>
    public (long Firms, long Links) Steps { get; private set; }

    /// <summary>Null if the outage disturbs more than the links that it has room for.</summary>
    /// <param name="outage">From step 0.</param>
    /// <param name="question">The loss or the first shortage.</param>
    /// <param name="threshold">The change in demand, as a share of normal, from which a firm with ample room is followed.</param>
    /// <param name="cancellation">Ends the run.</param>
    public Answer? Run(Outage outage, Question question, double threshold, CancellationToken cancellation)
    {
        var p = _economy.Parameters;
        Begin(outage, threshold);
        int struck = _followedCount;
        int? firstShortage = null;
        double directLoss = _followed.Take(struck).Sum(firm => firm.Size) * outage.Steps * (1 - outage.Capacity),
            loss = 0,
            unmet = 0,
            lastLoss = 0;
        for (int step = 0; step < p.Steps && !_overflows; step++)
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
            LostDemand = unmet * _economy.TotalOutput / _economy.TotalDemand,
        };
        return _overflows ? null : new(result, firstShortage, EndedEarly: true);
    }

    private void Begin(Outage outage, double threshold)
    {
        // Contacts are numbered from 1, so that 0 stands for none.
        for (int contact = 1; contact <= _contactCount; contact++)
            _contactOf[_contacts[contact].Firm] = 0;
        (_contactCount, _followedCount, _inputCount, _linkCount, _shipmentCount, _overflows, _threshold) = (
            0,
            0,
            0,
            0,
            0,
            false,
            threshold
        );
        foreach (int firm in outage.Firms)
            Follow(ContactOf(_economy.Graph.PositionOf(firm)));
    }

    private int ContactOf(int firm)
    {
        if (_contactOf[firm] == 0)
        {
            _contacts[_contactOf[firm] = ++_contactCount] = new()
            {
                Firm = firm,
                Fill = 1,
                Standing = 1,
                Threshold = _threshold * response.Room[firm],
                Multiplier = response.Multiplier[firm],
            };
        }
        return _contactOf[firm];
    }

    // It joins in its stationary state. What it was ordered before is already counted, by its multiplier.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(int contact)
    {
        var economy = _economy;
        int firm = _contacts[contact].Firm;
        var (firstLink, endLink) = economy.LinksOf(firm);
        if (_contacts[contact].IsFollowed || (_overflows |= _linkCount + endLink - firstLink > mostLinks))
            return;

        int shipments = economy.FirstShipment[endLink] - economy.FirstShipment[firstLink];
        if (_shipmentCount + shipments > _shipments.Length)
            Array.Resize(ref _shipments, 2 * (_shipmentCount + shipments));
        _shipments.AsSpan(_shipmentCount, shipments).Fill(1);

        double limit = double.PositiveInfinity;
        for (int input = economy.Graph.FirstInput[firm]; input < economy.Graph.FirstInput[firm + 1]; input++)
        {
            for (int link = economy.FirstLink[input]; link < economy.FirstLink[input + 1]; link++)
            {
                _links[_linkCount++] = new(
                    ContactOf(economy.Graph.Suppliers[link]),
                    economy.ShareOfInput[link],
                    economy.ShareOfSupplier[link],
                    economy.LeadTime(link),
                    _shipmentCount
                );
                _shipmentCount += economy.LeadTime(link);
            }
            _inputs[_inputCount++] = new(input, _linkCount, economy.Goal[input], economy.Slope[input], economy.Floor[input]);
            limit = Math.Min(limit, economy.Slope[input] * economy.Goal[input] + economy.Floor[input]);
        }
        _contacts[contact].IsFollowed = true;
        _followed[_followedCount++] = new(
            contact,
            _inputCount,
            economy.Size[firm],
            economy.Sales[firm],
            economy.Households[firm],
            economy.Spare[firm]
        )
        {
            Limit = limit,
        };
    }

    /// <summary>Takes in deliveries and sends orders. Returns whether a firm that is not struck is short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Order(int step, int struck)
    {
        var (contacts, links, rate) = (_contacts, _links, _economy.Rates.RestockRate);
        bool isShort = false;
        for (int number = 0, next = 0, from = 0; number < _followedCount; number++)
        {
            ref var firm = ref _followed[number];
            double limit = double.PositiveInfinity;
            for (; next < firm.EndInput; next++)
            {
                ref var input = ref _inputs[next];
                double arrived = 0,
                    standing = 0;
                for (int at = from; at < input.EndLink; at++)
                {
                    ref var link = ref links[at];
                    ref var supplier = ref contacts[link.Supplier];
                    double come = link.Order * supplier.Fill;
                    if (link.LeadTime > 0)
                    {
                        ref double shipment = ref _shipments[link.FirstShipment + step % link.LeadTime];
                        input.TransitGap += link.ShareOfInput * (shipment - come);
                        (come, shipment) = (shipment, come);
                    }
                    arrived += link.ShareOfInput * come;
                    standing += link.ShareOfInput * (link.Order = double.MaxNative(supplier.Standing, FlatEconomy.LeastStanding));
                }

                double stock = input.Stock = double.MaxNative(input.Stock - firm.Used, 0) + arrived,
                    order = double.MaxNative(firm.Demand + (input.Goal - stock + input.TransitGap) * rate, 0) / standing;
                for (; from < input.EndLink; from++)
                {
                    ref var link = ref links[from];
                    contacts[link.Supplier].ExtraOrders += ((link.Order *= order) - 1) * link.ShareOfSupplier;
                }
                limit = double.MinNative(limit, input.Slope * stock + input.Floor);
            }
            firm.Limit = limit;
            isShort |= limit < 0.99 && number >= struck && firm.Size > 0;
        }
        return isShort;
    }

    /// <summary>Deals with the orders that reach firms which are not followed, and returns the output that they cost in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PassOrdersOn(int stepsLeft, double mostPassedOn)
    {
        float[]? multipliers = response.Within(stepsLeft);
        double loss = 0;
        for (int number = 1, count = _contactCount; number <= count; number++)
        {
            ref var contact = ref _contacts[number];
            if (contact.IsFollowed)
                continue;
            double change = Math.Abs(contact.ExtraOrders);
            if (change > contact.Threshold || change * contact.Multiplier > mostPassedOn)
            {
                Follow(number);
                continue;
            }
            loss -= contact.ExtraOrders * (multipliers is null ? contact.Multiplier : multipliers[contact.Firm]);
            contact.ExtraOrders = 0;
        }
        return loss;
    }

    /// <summary>Returns the output that the followed firms lose in this step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeetOrders(ref double unmet)
    {
        var (rates, rationing) = (_economy.Rates, _economy.Parameters.Rationing);
        double resourcing = _economy.Graph.FirstLink is null ? 0 : rates.ResourcingRate,
            loss = 0;
        for (int number = 0, count = _followedCount; number < count; number++)
        {
            ref var firm = ref _followed[number];
            ref var contact = ref _contacts[firm.Contact];
            double workforce = double.MinNative(firm.Workforce, firm.Ceiling),
                cap = double.MinNative(double.MinNative((1 + firm.Spare) * workforce, firm.Ceiling), firm.Limit),
                ordered = double.MaxNative(firm.Sales + contact.ExtraOrders, 0),
                demand = firm.Demand = ordered + firm.Households,
                made = firm.Used = double.MinNative(cap, demand),
                wanted = double.MaxNative(double.MinNative(1, double.MinNative(firm.Limit, demand)), rates.LeastWorkforce);
            firm.Workforce = workforce + (wanted - workforce) * (wanted < workforce ? rates.FiringRate : rates.HiringRate);
            contact.Standing += (double.MinNative(1, cap) - contact.Standing) * resourcing;
            (contact.ExtraOrders, contact.Fill) = (0, 1);
            loss += firm.Size * (1 - made);
            if (made < demand)
            {
                var (have, want) = rationing switch
                {
                    Rationing.Proportional => (made, demand),
                    Rationing.FirmsFirst => (made, ordered),
                    _ => (Math.Max(made - firm.Households, 0), ordered),
                };
                contact.Fill = have < want ? have / want : 1;
                unmet += firm.Size * Math.Max(firm.Households - made + contact.Fill * ordered, 0);
            }

            if (firm.HasFailedCustomers || (contact.Fill == 1 && contact.Standing == 1))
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
            ref var contact = ref _contacts[firm.Contact];
            if (!remainder.AllowsFirm(contact.Firm, firm.Demand, contact.Fill, firm.Workforce, contact.Standing))
                return false;
            for (; next < firm.EndInput; next++)
            {
                ref var input = ref _inputs[next];
                double distance = Math.Abs(input.Stock - input.Goal);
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
            Standing,
            Threshold,
            Multiplier;
        public int Firm;
        public bool IsFollowed;
    }

    private record struct Followed(int Contact, int EndInput, double Size, double Sales, double Households, double Spare)
    {
        public double Demand = 1,
            Used = 1,
            Workforce = 1,
            Ceiling = double.PositiveInfinity,
            Limit;
        public bool HasFailedCustomers;
    }

    private record struct Input(int Number, int EndLink, double Goal, double Slope, double Floor)
    {
        public double Stock = Goal,
            TransitGap;
    }

    private record struct Link(int Supplier, double ShareOfInput, double ShareOfSupplier, int LeadTime, int FirstShipment)
    {
        public double Order = 1;
    }
}
