using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Model;

/// <summary>What a plan can buy. Each has a price, which times the amount named here is its cost for a period of the table.</summary>
public enum Lever
{
    /// <summary>More of an input. The amount is the value of the extra stock.</summary>
    Stock,

    /// <summary>More finished goods. The amount is their value.</summary>
    OutputStock,

    /// <summary>An outside source for an input. The amount is the added share of the input's flow.</summary>
    Backup,

    /// <summary>More spare capacity. The amount is the added share of the firm's value added.</summary>
    SpareCapacity,
}

/// <summary>One purchase of a plan with levers.</summary>
/// <param name="Lever">What is bought.</param>
/// <param name="Firm">Who buys it, by number from 0.</param>
/// <param name="Product">The input, for stock and backup.</param>
/// <param name="From">Today's steps or share.</param>
/// <param name="To">The new steps or share.</param>
/// <param name="Cost">For a period of the table.</param>
public sealed record Protection(Lever Lever, int Firm, string? Product, double From, double To, double Cost)
{
    /// <summary>Finds the purchases that lower the loss from a demand-led economy's hazards most, and the network with them.</summary>
    /// <param name="p">The economy. Its stake's firms buy, or else all.</param>
    /// <param name="prices">The levers that may be used.</param>
    /// <param name="spend">The most that they may cost for a period.</param>
    /// <param name="stepsPerPeriod">The steps in the table's period.</param>
    /// <param name="tail">The share of replicas, from the worst down, whose mean loss is lowered.</param>
    /// <param name="seed">The search never sees the first million replicas of this seed.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>, or have no hazards.</exception>
    public static (IReadOnlyList<Protection> Purchases, SupplyNetwork Network) Find(
        Parameters p,
        IReadOnlyDictionary<Lever, double> prices,
        double spend,
        double stepsPerPeriod,
        double tail = 1,
        long seed = 1,
        CancellationToken cancellation = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfZero(Simulation.Validated(p).Hazards.Count);
        var objective = p.Stake is null ? Objective.LostOutput : Objective.LostStake(p.Stake.WeightsIn(p, seed).Sum());
        var problem = new BufferProblem(p, seed, null, 1, objective, p.Stake?.Firms);
        var search = new ProtectionSearch(problem, new(problem, prices, stepsPerPeriod, p.Stake?.Firms), tail, int.MaxValue);
        var descent = search.Start(spend);
        for (int round = 0; round < Descent.Rounds; round++)
            descent = search.After(
                descent,
                [.. Enumerable.Range(0, search.Parts).Select(part => search.Review(descent, round, part, cancellation))],
                round
            );
        var purchases = search.PurchasesOf(descent);
        return (purchases, search.Levers.Apply(purchases));
    }
}
