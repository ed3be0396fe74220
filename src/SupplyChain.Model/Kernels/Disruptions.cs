using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>Writes a cell's outages and shocks into its state, in the steps in which one of them changes.</summary>
internal static class Disruptions
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply<T>(PackState<T> state, Graph graph, CellLife life, int lane, int step)
        where T : unmanaged, IWide<T>
    {
        var (outages, shocks) = (life.Parameters.Outages, life.Parameters.Shocks);
        life.NextDisruption = long.MaxValue;

        // They may overlap, so all are lifted before those in force are laid on again.
        foreach (bool lift in (ReadOnlySpan<bool>)[true, false])
        {
            for (int index = 0; index < outages.Count; index++)
                ApplyOutage(outages[index], lift);
            for (int index = 0; index < shocks.Count; index++)
                ApplyShock(shocks[index], lift);
        }

        void ApplyOutage(Outage outage, bool lift)
        {
            long end = (long)outage.From + outage.Steps;
            if (step < end)
                life.NextDisruption = Math.Min(life.NextDisruption, step < outage.From ? outage.From : end);

            // In the demand-led model an outage is a supply shock, and one of size 0 leaves the spare capacity alone.
            if (!lift && (step < outage.From || step >= end || (life.IsDemandLed && outage.Capacity == 1)))
                return;
            for (int index = 0; index < outage.Firms.Count; index++)
            {
                // Abs turns a capacity of −0, which processors order differently, into 0.
                int firm = graph.PositionOf(outage.Firms[index]);
                Limit(firm, Math.Abs(outage.Capacity) * life.NormalState(firm), lift);
            }
        }

        void ApplyShock(Shock shock, bool lift)
        {
            life.NextDisruption = Math.Min(life.NextDisruption, shock.NextChange(step));
            double strength = shock.StrengthAt(step);
            for (int index = 0, count = shock.Firms?.Count ?? graph.Firms; (lift || strength > 0) && index < count; index++)
            {
                int firm = shock.Firms is null ? index : graph.PositionOf(shock.Firms[index]);
                double effect = (shock.Sizes?[index] ?? shock.Size) * shock.Scale * strength;
                if (shock.Kind == ShockKind.Demand)
                    state.Write(
                        StateArrays.DemandChange,
                        firm,
                        lane,
                        lift ? 0 : state.Read(StateArrays.DemandChange, firm, lane) + effect
                    );
                else if (lift || effect > 0)
                    Limit(firm, Math.Max(1 - effect, 0), lift);
            }
        }

        void Limit(int firm, double ceiling, bool lift) =>
            state.Write(
                StateArrays.Ceiling,
                firm,
                lane,
                lift ? double.PositiveInfinity : Math.Min(state.Read(StateArrays.Ceiling, firm, lane), ceiling)
            );
    }
}
