using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Buffers;

// The second half of a step, in which each firm sets what it can make against its orders.
internal sealed partial class ReversibleStep<T>
    where T : unmanaged, IWide<T>
{
    [MethodImpl(AggressiveOptimization)]
    private T MeetOrders(Frame<T> last, Frame<T> now)
    {
        var rates = _economy.Rates;
        T one = T.All(1),
            loss = default;
        for (int firm = 0; firm < _economy.Firms; firm++)
        {
            T ordered = now.Ordered[firm] = T.Max(T.All(_economy.Sales[firm]) + _extraOrders[firm], default);
            var step = new Production(this, scenarios, last, now, firm);
            T fill = now.Fill[firm] = T.IfLess(step.Have, step.Want, step.Have / step.Want, one);
            _extraOrders[firm] = default;
            now.Demand[firm] = step.Demand;

            // Equal to y/z, but never above the scarcest stock by rounding.
            now.Used[firm] = T.Min(step.Able, step.Demand / scenarios.Productivity[firm]);
            now.Standing[firm] = T.Fma(
                T.Min(one, step.Cap) - last.Standing[firm],
                T.All(rates.ResourcingRate),
                last.Standing[firm]
            );
            now.Workforce[firm] = T.Fma(step.Wanted - step.Workforce, step.Pace, step.Workforce);
            T lost = problem.CountsDemand
                ? T.IfLess(step.Cap, step.Demand, T.Fma(fill, ordered, scenarios.FinalDemand[firm] - step.Cap), default)
                : one - T.Min(step.Cap, step.Demand);
            loss = T.Fma(T.All(_economy.Size[firm]), lost, loss);
        }
        return loss;
    }

    [MethodImpl(AggressiveOptimization)]
    private void UnmeetOrders(Frame<T> last, Frame<T> now, Frame<T> worth)
    {
        var (rates, rationing) = (_economy.Rates, _economy.Parameters.Rationing);
        T zero = default,
            one = T.All(1);
        for (int firm = 0; firm < _economy.Firms; firm++)
        {
            var step = new Production(this, scenarios, last, now, firm);
            T size = T.All(_economy.Size[firm]),
                productivity = scenarios.Productivity[firm],
                limit = now.Limit[firm],
                ofUnmet = problem.CountsDemand ? T.IfLess(step.Cap, step.Demand, size, zero) : zero;

            T ofFill = T.Fma(ofUnmet, now.Ordered[firm], worth.Fill[firm]),
                ofHave = T.IfLess(step.Have, step.Want, ofFill / step.Want, zero),
                ofWant = zero - ofHave * now.Fill[firm];
            if (rationing == Rationing.HouseholdsFirst)
                ofHave = T.IfLess(step.Cap, scenarios.FinalDemand[firm], zero, ofHave);
            T ofMade = ofHave + worth.Used[firm] / productivity - (problem.CountsDemand ? ofUnmet : size);

            T ofWanted = T.IfLess(
                    T.All(rates.LeastWorkforce),
                    step.Wanted,
                    T.IfLess(step.Wanted, one, worth.Workforce[firm] * step.Pace, zero),
                    zero
                ),
                ofStanding = worth.Standing[firm] * T.All(rates.ResourcingRate),
                ofAble =
                    productivity * (T.IfLess(step.Cap, step.Demand, ofMade, zero) + T.IfLess(step.Cap, one, ofStanding, zero)),
                ofDemand =
                    worth.Demand[firm]
                    + T.IfLess(step.Cap, step.Demand, zero, ofMade)
                    + T.IfLess(limit, step.Demand, zero, ofWanted);

            T ceiling = scenarios.Ceilings[firm],
                ofOwn = T.IfLess(limit, step.Own, zero, T.IfLess(step.Own, ceiling, ofAble, zero)),
                ofWorkforce = T.Fma(T.All(1 + _economy.Spare[firm]), ofOwn, worth.Workforce[firm] * (one - step.Pace));
            worth.Limit[firm] = T.IfLess(limit, step.Own, ofAble, zero) + T.IfLess(limit, step.Demand, ofWanted, zero);
            worth.Ordered[firm] = T.Fma(ofUnmet, now.Fill[firm], ofDemand + ofWant);
            worth.Workforce[firm] = T.IfLess(last.Workforce[firm], ceiling, ofWorkforce, zero);
            worth.Standing[firm] -= ofStanding;
            worth.Fill[firm] = zero;
        }
    }

    /// <summary>What a firm can make and is asked for in a step, which both directions work out from the frames.</summary>
    private readonly struct Production
    {
        public readonly T Workforce,
            Own,
            Able,
            Cap,
            Demand,
            Wanted,
            Pace;

        /// <summary>Other firms get the share Have / Want of their orders, at most 1.</summary>
        public readonly T Have,
            Want;

        [MethodImpl(AggressiveInlining)]
        public Production(ReversibleStep<T> step, ScenarioLanes<T> scenarios, Frame<T> last, Frame<T> now, int firm)
        {
            var economy = step._economy;
            T ceiling = scenarios.Ceilings[firm],
                final = scenarios.FinalDemand[firm];
            Workforce = T.Min(last.Workforce[firm], ceiling);
            Own = T.Min(T.All(1 + economy.Spare[firm]) * Workforce, ceiling);
            Able = T.Min(Own, now.Limit[firm]);
            Cap = scenarios.Productivity[firm] * Able;
            Demand = now.Ordered[firm] + final;
            Wanted = T.Max(T.Min(T.All(1), T.Min(now.Limit[firm], Demand)), T.All(economy.Rates.LeastWorkforce));
            Pace = T.IfLess(Wanted, Workforce, T.All(economy.Rates.FiringRate), T.All(economy.Rates.HiringRate));

            var rationing = economy.Parameters.Rationing;
            Want = rationing == Rationing.Proportional ? Demand : now.Ordered[firm];
            Have = T.IfLess(Cap, Demand, rationing == Rationing.HouseholdsFirst ? T.Max(Cap - final, default) : Cap, Want);
        }
    }
}
