namespace SupplyChain.Importing.Bills;

/// <summary>Multiplies out quantities for one unit: a part is made for its own demand and its parents', and is worth its cost and its inputs.</summary>
internal sealed class BillOfMaterials(NetworkBuilder builder, ImportLog log)
{
    private const double Largest = 1e100,
        Token = 1e-9;
    private const string OutOfRange = "The bill's quantities multiply out to less than 1e-100, or to more than 1e100.";

    private readonly double[] _quantities = [.. builder.Flows];
    private readonly ILookup<int, int> _inputs = builder.Links.Index().ToLookup(link => link.Item.Customer, link => link.Index),
        _uses = builder.Links.Index().ToLookup(link => link.Item.Supplier, link => link.Index);

    private IEnumerable<int> Parts => Enumerable.Range(0, builder.Names.Count);

    /// <summary>Turns the builder's quantities and demands into flows.</summary>
    /// <returns>Each part's value added.</returns>
    public double[] MultiplyOut(Func<int, double?> unitCostOf)
    {
        var order = PartsFirst();
        // A loop that cannot be made is a fault even where nothing asks for it.
        Solve([.. Parts.Select(_ => 1.0)], order, _inputs);
        double[] demand = [.. builder.FinalDemand.Select(amount => Math.Max(0, amount))],
            costs = [.. Parts.Select(part => unitCostOf(part) ?? 0)];
        if (!demand.Any(amount => amount > 0))
        {
            demand = [.. Parts.Select(part => _uses.Contains(part) ? 0.0 : 1)];
            log.Warn(
                "The bill has no demand, so one unit of each end product was assumed. Give it in rows for households, or with the option demandColumn."
            );
        }
        double[] units = Solve(demand, [.. Enumerable.Reverse(order)], _uses);
        bool hasCosts = costs.Any(cost => cost > 0);
        double[] worth = hasCosts ? Worth(costs, order, unitCostOf) : [.. Parts.Select(_ => 1.0)];
        if (!hasCosts)
            log.Warn(
                "The bill has no unit costs, so flows stay in units, and totals add unlike things. Give them with the option unitCostColumn."
            );

        foreach (var (link, (part, parent)) in builder.Links.Index())
            if (
                (builder.Flows[link] = _quantities[link] * units[parent] * worth[part]) is < 1 / Largest or > Largest
                && units[parent] > 0
            )
                throw new NetworkImportException(OutOfRange);
        foreach (int part in Parts)
            builder.FinalDemand[part] = demand[part] * worth[part];
        return hasCosts ? [.. Parts.Select(part => costs[part] * units[part])] : demand;
    }

    // A flow of 0 would be no link, so a part that costs nothing gets a token worth.
    private double[] Worth(double[] costs, List<int> order, Func<int, double?> unitCostOf)
    {
        double[] worth = Solve(costs, order, _inputs);
        var unpriced = builder.Names.Where((_, part) => worth[part] == 0 && unitCostOf(part) is null);
        log.WarnOf(unpriced, list => $"Parts without a unit cost are needed like the others, but count for nothing: {list}.");
        double token = Token * costs.Where(cost => cost > 0).Min();
        return worth.Contains(0)
            ? Solve([.. Parts.Select(part => worth[part] == 0 ? token : costs[part])], order, _inputs)
            : worth;
    }

    /// <summary>Every part before its parents, as far as loops allow.</summary>
    private List<int> PartsFirst()
    {
        int[] waiting = [.. Parts.Select(part => _inputs[part].Count())];
        var order = Parts.Where(part => waiting[part] == 0).ToList();
        for (int next = 0; next < order.Count; next++)
            order.AddRange(
                _uses[order[next]].Select(link => builder.Links[link].Customer).Where(parent => --waiting[parent] == 0)
            );
        return [.. order, .. Parts.Where(part => waiting[part] > 0)];
    }

    /// <summary>Each part's own amount plus its links' quantities of their other ends'. Without loops, the first sweep is exact.</summary>
    private double[] Solve(double[] own, List<int> order, ILookup<int, int> links)
    {
        double[] total = new double[own.Length],
            growth = new double[own.Length];
        int sweeps = Math.Clamp(20_000_000 / (_quantities.Length + own.Length), 200, 20_000);
        for (int sweep = 0; sweep < sweeps && total.Max() < Largest; sweep++)
        {
            foreach (int part in order)
            {
                double sum = own[part];
                foreach (int link in links[part])
                    sum += _quantities[link] * total[Across(link, part)];
                (growth[part], total[part]) = (sum - total[part], sum);
            }
            if (Parts.All(part => growth[part] <= 1e-15 * total[part]) && total.Max() < Largest)
                return total;
        }

        // What still grows is fed by the loop, so following the largest growth back leads into it.
        var path = new OrderedDictionary<int, string>();
        int at = Parts.MaxBy(part => growth[part]);
        while (links.Contains(at) && path.TryAdd(at, builder.Names[at]))
            at = Across(links[at].MaxBy(link => _quantities[link] * growth[Across(link, at)]), at);
        string cause = path.IndexOf(at) is >= 0 and int start
            ? $"The bill has a loop that cannot be made, as it uses up about as much as it makes, or more: {List([.. path.Values.Skip(start), builder.Names[at]])}, each of which needs the next. Correct a quantity, or remove a row."
            : OutOfRange;
        throw new NetworkImportException(cause);
    }

    private int Across(int link, int part) => builder.Links[link].Supplier + builder.Links[link].Customer - part;
}
