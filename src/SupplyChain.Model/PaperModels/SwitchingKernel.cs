namespace SupplyChain.Model.PaperModels;

/// <summary>What the paper's two models share: with probability rewireRate, an input moves to the candidate with the largest y.</summary>
/// <remarks>Lanes may choose differently, so every candidate is read and sent an order, which is zero for those not chosen.</remarks>
internal abstract unsafe class SwitchingKernel<T, TLayout, TSwitching> : Kernel<T, TLayout>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TSwitching : IFlag
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Switch(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        Block<T> made = pack[StateArrays.Made],
            choices = pack[StateArrays.Choice],
            stock = pack[StateArrays.Stock],
            orders = pack.Orders,
            draws = pack.SwitchingDraws;
        var wanted = pack[stock.Exists ? StateArrays.Level : StateArrays.Target];
        T rate = pack.Lanes->RewireRate,
            one = T.All(1);
        nint candidates = pack.World.Graph.Candidates,
            inputs = pack.World.Shape.Inputs,
            stride = pack.World.PaddedFirms / TLayout.FirmsPerRow;
        int* suppliers = pack.Links.Suppliers;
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
                    LookAhead(made, orders, suppliers, link);
                    T output = TLayout.AtSupplier(made, suppliers, link);
                    current = T.IfEqual(choice, m, output, current);
                    best = T.IfLess(largest, output, m, best);
                    largest = T.Max(largest, output);
                }
                T draw = draws.Exists ? TLayout.Common(draws, k * stride + row) : default;
                choices[input] = choice = T.IfLess(draw, rate, T.IfLess(current, largest, best, choice), choice);

                T order = stock.Exists ? T.Max(wanted[row] - stock[input], default) : wanted[row];
                m = default;
                for (nint link = input * candidates; link < (input + 1) * candidates; link++, m += one)
                    TLayout.Send(orders, suppliers, link, T.IfEqual(choice, m, order, default));
            }
        }
    }

    /// <summary>The fill ratio of the firm that an input was last ordered from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T FillOf(Block<T> fill, int* suppliers, Block<T> choices, nint candidates, nint input)
    {
        if (!TSwitching.IsOn)
            return TLayout.AtSupplier(fill, suppliers, input);
        T choice = choices[input],
            chosen = default,
            m = default;
        for (nint link = input * candidates; link < (input + 1) * candidates; link++, m += T.All(1))
            chosen = T.IfEqual(choice, m, TLayout.AtSupplier(fill, suppliers, link), chosen);
        return chosen;
    }
}
