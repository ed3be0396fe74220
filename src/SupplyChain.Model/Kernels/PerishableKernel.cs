using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>The perishable model of docs/model.md. The inflow and the target of one step are settled at the start of the next.</summary>
internal sealed unsafe class PerishableKernel<T, TLayout, TSwitching> : Kernel<T, TLayout, TSwitching>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TSwitching : IFlag
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Produce(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        T* targets = pack[Field.Target],
            demands = pack[Field.Demand],
            inverseShocks = pack[Field.InverseShock];
        T* fill = pack[Field.Fill],
            made = pack[Field.Made],
            choices = pack[Field.Choice];
        T* orders = pack.Orders,
            members = pack.Shocks.Members;
        double* factors = pack.Shocks.Factors;
        nint kinds = pack.Shocks.Kinds,
            stride = pack.Economy.PaddedFirms;
        nint candidates = pack.Economy.Graph.Candidates,
            inputs = pack.Economy.Shape.Inputs;
        fixed (int* pinnedSuppliers = pack.Wiring.Suppliers)
        {
            // In the first step there is no last demand to learn from.
            int* suppliers = pinnedSuppliers;
            T one = T.All(1),
                kappa = pack.Lanes->Kappa;
            T omega = pack.Now == pack.FirstStep ? default : pack.Lanes->Omega,
                inertia = one - omega;
            for (; row < end; row++)
            {
                nint first = row * inputs,
                    last = first + inputs;
                T worst = one;
                for (nint input = first; input < last; input++)
                {
                    if (!TSwitching.IsOn)
                    {
                        TLayout.LookAhead(fill, suppliers, input);
                        TLayout.LookAhead(orders, suppliers, input);
                    }
                    worst = T.Min(worst, FillOf(fill, suppliers, choices, candidates, input));
                }

                T inflow = kappa * targets[row] * worst,
                    shock = Shock(factors, members, kinds, stride, row);
                T target = targets[row] = T.Fma(omega, T.Min(demands[row], inflow), inertia * targets[row]);
                made[row] = T.Min(target, shock * inverseShocks[row] * inflow);
                inverseShocks[row] = one / shock;
                if (TSwitching.IsOn)
                    continue;
                for (nint input = first; input < last; input++)
                    TLayout.Send(orders, suppliers, input, target);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Clear(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        var sums = pack.Sums + segment;
        *sums = default;
        T* made = pack[Field.Made],
            demands = pack[Field.Demand],
            fills = pack[Field.Fill],
            orders = pack.Orders;
        T* output = (T*)sums->Output,
            consumption = (T*)sums->Consumption;
        bool notes = pack.Has(Field.Planned) || pack.Has(Field.Origin);
        var lanes = pack.Lanes;
        fixed (
            int* firstSale = pack.Wiring.FirstSale,
                sales = pack.Wiring.Sales
        )
        fixed (double* households = pack.Economy.Households)
        {
            T largest = default;
            for (; row < end; row++)
            {
                T final = lanes->Demand * TLayout.Common(households, row);
                T demand = demands[row] = T.Fma(lanes->Coupling, TLayout.Collect(orders, firstSale, sales, row), final);
                T fill = fills[row] = WideMath.ShareMet(made[row], demand);
                output[Part(row)] += made[row];
                consumption[Part(row)] += final * fill;
                largest = T.Max(largest, made[row]);
                if (notes)
                    Note(pack, row, made[row], pack[Field.Target][row]);
            }
            *(T*)sums->LargestOutput = largest;
        }
    }
}
