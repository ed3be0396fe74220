using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Graphs;

/// <summary>Draws a replica's network.</summary>
internal static class RandomGraphs
{
    public static Graph Draw(Parameters p, Philox generator, CancellationToken cancellation)
    {
        if (p.Topology == Topology.HeavyTailed)
            return HeavyTailed(p.Firms, p.Inputs, p.TailExponent, new(generator, 0, cancellation));

        int candidates = p.SuppliersPerInput;
        int[] firstInput = new int[p.Firms + 1];
        for (int firm = 0; firm <= p.Firms; firm++)
            firstInput[firm] = firm * p.Inputs;
        if (candidates == 1)
            return new(firstInput, Regular(p.Firms, p.Inputs, new(generator, 0, cancellation), cancellation));

        int[] suppliers = new int[p.LinkCount];
        for (int m = 0; m < candidates; m++)
        {
            int[] network = Regular(p.Firms, p.Inputs, new(generator, m, cancellation), cancellation);
            for (int input = 0; input < network.Length; input++)
                suppliers[input * candidates + m] = network[input];
        }
        return new(firstInput, suppliers, candidates);
    }

    /// <summary>Deals each firm's K sales out at random, then swaps away the self-supplies and repeats.</summary>
    private static int[] Regular(int firms, int inputs, DrawSequence draws, CancellationToken cancellation)
    {
        // A swap that helps is only sure to exist while fewer than half of all pairs are linked.
        if (2 * inputs >= firms)
            return Complement(firms, inputs, Regular(firms, firms - 1 - inputs, draws, cancellation), draws);

        int[] suppliers = new int[firms * inputs];
        for (int firm = 0; firm < firms; firm++)
            suppliers.AsSpan(firm * inputs, inputs).Fill(firm);
        Shuffle(suppliers, draws);

        for (int firm = 0; firm < firms; firm++)
        {
            cancellation.ThrowIfCancellationRequested();
            var own = suppliers.AsSpan(firm * inputs, inputs);
            for (int k = 0; k < inputs; k++)
            {
                while (own[k] == firm || own[..k].Contains(own[k]))
                {
                    int input = draws.Below(suppliers.Length),
                        other = input / inputs,
                        offered = suppliers[input];
                    if (offered == firm || own.Contains(offered))
                        continue;
                    if (own[k] == other || suppliers.AsSpan(other * inputs, inputs).Contains(own[k]))
                        continue;
                    (own[k], suppliers[input]) = (offered, own[k]);
                }
            }
        }
        return suppliers;
    }

    private static int[] Complement(int firms, int inputs, int[] absent, DrawSequence draws)
    {
        int[] suppliers = new int[firms * inputs];
        int absentEach = firms - 1 - inputs;
        for (int firm = 0, input = 0; firm < firms; firm++)
        {
            for (int other = 0; other < firms; other++)
            {
                if (other != firm && !absent.AsSpan(firm * absentEach, absentEach).Contains(other))
                    suppliers[input++] = other;
            }

            // Left in order, an input's candidates from several networks would be nearly the same firm.
            Shuffle(suppliers.AsSpan(firm * inputs, inputs), draws);
        }
        return suppliers;
    }

    /// <summary>Each firm picks K distinct suppliers, firm j with weight (j + 1)^(−1/α), so firm 0 is the likeliest hub.</summary>
    private static Graph HeavyTailed(int firms, int inputs, double tailExponent, DrawSequence draws)
    {
        double[] cumulative = new double[firms];
        double total = 0;
        for (int firm = 0; firm < firms; firm++)
            cumulative[firm] = total += WideMath.Exp(-WideMath.Log(firm + 1) / tailExponent);

        var links = new Link[firms * inputs];
        Span<int> picked = stackalloc int[inputs];
        for (int firm = 0; firm < firms; firm++)
        {
            for (int k = 0; k < inputs;)
            {
                int found = cumulative.AsSpan(0, firms - 1).BinarySearch(draws.Next() * total);
                int supplier = found < 0 ? ~found : found;
                if (supplier == firm || picked[..k].Contains(supplier))
                    continue;
                links[firm * inputs + k] = new(supplier, firm);
                picked[k++] = supplier;
            }
        }
        return Graph.Sorted(firms, links);
    }

    private static void Shuffle(Span<int> values, DrawSequence draws)
    {
        for (int last = values.Length - 1; last > 0; last--)
        {
            int other = draws.Below(last + 1);
            (values[last], values[other]) = (values[other], values[last]);
        }
    }
}
