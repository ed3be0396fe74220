using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>A model's step, as passes over a segment of firms. Every segment finishes a pass before any begins the next.</summary>
internal abstract class Kernel<T>
    where T : unmanaged, IWide<T>
{
    public static Kernel<T> For(Pack<T> pack) =>
        (pack.AcrossCells, pack.Has(Field.Choice)) switch
        {
            (true, false) => For<AcrossCells<T>, Off>(pack),
            (true, true) => For<AcrossCells<T>, On>(pack),
            (false, false) => For<AcrossFirms<T>, Off>(pack),
            (false, true) => For<AcrossFirms<T>, On>(pack),
        };

    public static IEnumerable<Field> FieldsOf(Batch batch)
    {
        var economy = batch.Economy;
        bool switching = economy.Graph.Candidates > 1;
        List<Field> fields = economy.IsPerishable
            ? [Field.Target, Field.Fill, Field.Demand, Field.InverseShock]
            : [Field.Target, Field.Fill, Field.Cap, Field.Unsold, Field.Level, Field.Used, Field.Stock];
        if (economy.IsPerishable || switching || batch.IsTraced)
            fields.Add(Field.Made);
        if (switching)
            fields.Add(Field.Choice);
        if (batch.IsTraced)
            fields.Add(Field.Planned);
        if (batch.HasOutages)
            fields.Add(Field.Ceiling);
        if (batch.HasAdaptiveBuffers)
            fields.Add(Field.Kappa);
        if (economy.Options.FirmStatistics)
            fields.AddRange(Field.Origin, Field.Distances, Field.Squares);
        return fields;
    }

    /// <summary>Takes in last step's deliveries and produces. With fixed suppliers it also orders, in the same loop over links.</summary>
    public abstract void Produce(Pack<T> pack, int segment);

    /// <summary>With alternative suppliers: chooses among them, and orders.</summary>
    public abstract void Switch(Pack<T> pack, int segment);

    /// <summary>Sets each firm's supply against its orders, and sums the totals.</summary>
    public abstract void Clear(Pack<T> pack, int segment);

    private static Kernel<T> For<TLayout, TSwitching>(Pack<T> pack)
        where TLayout : ILayout<T>
        where TSwitching : IFlag
    {
        if (pack.Economy.IsPerishable)
            return new PerishableKernel<T, TLayout, TSwitching>();
        bool hasOptions =
            pack.Economy.Shape.Ordering == Ordering.Mean
            || pack.Weights is not null
            || pack.Has(Field.Made)
            || pack.Has(Field.Ceiling)
            || pack.Has(Field.Kappa)
            || pack.Has(Field.Origin);
        return hasOptions
            ? new InventoryKernel<T, TLayout, TSwitching, On>()
            : new InventoryKernel<T, TLayout, TSwitching, Off>();
    }
}

/// <summary>What the two models share.</summary>
internal abstract unsafe class Kernel<T, TLayout, TSwitching> : Kernel<T>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TSwitching : IFlag
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Switch(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        T* made = pack[Field.Made],
            choices = pack[Field.Choice],
            stock = pack[Field.Stock],
            orders = pack.Orders;
        T* wanted = pack[stock is null ? Field.Target : Field.Level];
        T rate = pack.Lanes->RewireRate,
            one = T.All(1);
        nint candidates = pack.Economy.Graph.Candidates,
            inputs = pack.Economy.Shape.Inputs,
            stride = pack.Economy.PaddedFirms;
        double* draws = pack.SwitchingDraws;
        fixed (int* suppliers = pack.Wiring.Suppliers)
        {
            for (; row < end; row++)
            {
                for (nint k = 0, input = row * inputs; k < inputs; k++, input++)
                {
                    T choice = choices[input],
                        current = default,
                        largest = default,
                        best = default,
                        m = default;
                    for (nint link = input * candidates; link < (input + 1) * candidates; link++, m += one)
                    {
                        T output = TLayout.AtSupplier(made, suppliers, link);
                        current = T.IfEqual(choice, m, output, current);
                        best = T.IfLess(largest, output, m, best);
                        largest = T.Max(largest, output);
                    }
                    T draw = draws is null ? default : TLayout.Common(draws + k * stride, row);
                    choices[input] = choice = T.IfLess(draw, rate, T.IfLess(current, largest, best, choice), choice);

                    T order = stock is null ? wanted[row] : T.Max(wanted[row] - stock[input], default);
                    m = default;
                    for (nint link = input * candidates; link < (input + 1) * candidates; link++, m += one)
                        TLayout.Send(orders, suppliers, link, T.IfEqual(choice, m, order, default));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static (nint From, nint To) Rows(Pack<T> pack, int segment)
    {
        var (from, to) = pack.Economy.Segment(segment);
        return (from / TLayout.FirmsPerRow, (to + TLayout.FirmsPerRow - 1) / TLayout.FirmsPerRow);
    }

    /// <summary>Where in <see cref="SegmentSums"/> a row is added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static nint Part(nint row) => row & (SegmentSums.Parts / TLayout.FirmsPerRow - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T Shock(double* factors, T* members, nint kinds, nint stride, nint row)
    {
        T shock = TLayout.Common(factors, row);
        if (TLayout.FirmsPerRow > 1 || kinds == 1)
            return shock;
        shock *= members[0];
        for (nint kind = 1; kind < kinds; kind++)
            shock = T.Fma(members[kind], TLayout.Common(factors += stride, row), shock);
        return shock;
    }

    /// <summary>The fill ratio of the firm that an input was last ordered from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T FillOf(T* fill, int* suppliers, T* choices, nint candidates, nint input)
    {
        if (!TSwitching.IsOn)
            return TLayout.AtSupplier(fill, suppliers, input);
        T chosen = default,
            m = default;
        for (nint link = input * candidates; link < (input + 1) * candidates; link++, m += T.All(1))
            chosen = T.IfEqual(choices[input], m, TLayout.AtSupplier(fill, suppliers, link), chosen);
        return chosen;
    }

    /// <summary>Keeps what firm statistics and traces need of a row's production.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void Note(Pack<T> pack, nint row, T made, T target)
    {
        if (pack.Has(Field.Planned))
            pack[Field.Planned][row] = target;
        if (!pack.Has(Field.Origin))
            return;

        // Until the burn-in ends, the origin follows production and the distances are zero.
        T origin = pack[Field.Origin][row] = T.IfLess(pack.Lanes->BurnIn, T.All(pack.Now), pack[Field.Origin][row], made);
        T distance = made - origin;
        pack[Field.Distances][row] += distance;
        pack[Field.Squares][row] += distance * distance;
    }
}
