using System.Collections.Immutable;
using SupplyChain.Model;

namespace SupplyChain.Importing.Reading;

/// <summary>Makes a network fit to simulate of flows as they stream by. A dropped flow becomes its supplier's final demand.</summary>
/// <param name="demand">Each firm's final demand, of 0 or more.</param>
/// <param name="sales">Each firm's flows to others, together.</param>
internal sealed class FlowNetwork(IReadOnlyList<string> labels, double[] demand, double[] sales, ImportState state)
{
    public const string NoFinalDemand =
        "The file has flows but no final demand. Give it in a table of firms, or set the parameter inputShare, the share of a firm's "
        + "output that it buys from others. Otherwise the inventory model takes the parameter demand for every good, and may crash with no shock.";

    // Flows that together are this share of all may go unasked, if the network is too large with them.
    private const double Negligible = 0.01;
    private const int Decades = 16;

    /// <param name="count">How many flows there are.</param>
    public SupplyNetwork Build(IEnumerable<(Link Link, double Flow)> flows, long count)
    {
        bool hasDemand = demand.Any(amount => amount > 0);
        if (!hasDemand && !sales.Any(amount => amount > 0))
            throw new NetworkImportException("Every amount in the file is 0, so no firm has any output.");
        if (!hasDemand)
            Array.Fill(demand, Parameters.Inventory.Demand);
        double[] output = demand.Plus(sales);

        double share = state.Options.CriticalShare;
        if (share == 0 && count > state.Limits.MaxLinks)
            share = NegligibleShare(flows, output);
        // Which links are critical depends on output, so then final demand cannot be left to each experiment.
        string fixedDemand =
            $"The file has no final demand, so it is fixed at {Amount(Parameters.Inventory.Demand)} for every good, and the parameter inputShare cannot set it. Give it in a second file, or import without criticalShare and set inputShare.";
        if (!hasDemand)
            state.Log.Warn(share == 0 ? NoFinalDemand : fixedDemand);

        int[] kept = [.. Enumerable.Range(0, output.Length).Where(firm => output[firm] > 0)],
            renumbered = new int[output.Length];
        for (int place = 0; place < kept.Length; place++)
            renumbered[kept[place]] = place;
        if (labels.Where((_, firm) => output[firm] == 0).ToList() is [_, ..] idle)
            state.Log.Warn(
                $"{Count(idle.Count, "firm")} with no output dropped: {List(idle)}. Sales to them count as final demand."
            );

        int room = share == 0 ? (int)count : 0;
        var (links, amounts) = (ImmutableArray.CreateBuilder<Link>(room), ImmutableArray.CreateBuilder<double>(room));
        foreach (var ((supplier, customer), flow) in flows)
        {
            if (output[customer] == 0 || flow < share * output[customer])
            {
                demand[supplier] += flow;
                continue;
            }
            if (links.Count == state.Limits.MaxLinks)
                throw NetworkBuilder.TooManyLinks(state.Limits, " Raise the option criticalShare.");
            links.Add(new(renumbered[supplier], renumbered[customer]));
            amounts.Add(flow);
        }
        if (share > 0)
            (state.Options.CriticalShare > 0 ? state.Log.Notes : state.Log.Warnings).Add(
                Invariant($"{links.Count:N0} of {count:N0} links carry at least {share} of their customer's output; the rest, ")
                    + $"{Percent(1 - amounts.Sum() / sales.Sum())} of the flows, count as final demand."
            );
        state.Options = state.Options with { CriticalShare = share };
        var final = hasDemand || share > 0 ? kept.Select(firm => demand[firm]) : null;
        return new(kept.Select(firm => labels[firm]), links.DrainToImmutable(), amounts.DrainToImmutable(), final);
    }

    /// <summary>The largest power of ten that drops only negligible flows, if enough go with it.</summary>
    private double NegligibleShare(IEnumerable<(Link Link, double Flow)> flows, double[] output)
    {
        var (counts, sums) = (new long[Decades + 1], new double[Decades + 1]);
        foreach (var (link, flow) in flows)
        {
            int decade = (int)Math.Clamp(Math.Ceiling(Math.Log10(output[link.Customer] / flow)), 0, Decades);
            (counts[decade], sums[decade]) = (counts[decade] + 1, sums[decade] + flow);
        }
        int first = Enumerable.Range(0, Decades + 1).First(decade => sums[(decade + 1)..].Sum() <= Negligible * sums.Sum());
        int fitting = Enumerable.Range(0, Decades).LastOrDefault(decade => counts[..(decade + 1)].Sum() <= state.Limits.MaxLinks);
        string advice = Invariant(
            $" Set the option criticalShare: {Power(fitting)} keeps {counts[..(fitting + 1)].Sum():N0} of them."
        );
        return first <= fitting && counts[..(first + 1)].Sum() <= state.Limits.MaxLinks
            ? Power(first)
            : throw NetworkBuilder.TooManyLinks(state.Limits, advice);

        static double Power(int decade) => 1 / Math.Pow(10, decade);
    }
}
