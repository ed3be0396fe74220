namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>An input whose stock a plan raises.</summary>
/// <param name="Firm">The label of the firm that holds it.</param>
/// <param name="Number">That firm's place in the network, from 0.</param>
/// <param name="Product">What the input is: its product, or else its suppliers' sector, or else its supplier's label.</param>
/// <param name="Stock">The new cover, in steps of use.</param>
/// <param name="ExtraSteps">How much of that is new.</param>
/// <param name="ExtraStock">The same as a share of the holders' stock today.</param>
public sealed record Purchase(string Firm, int Number, string Product, double Stock, double ExtraSteps, double ExtraStock);

/// <summary>What one budget buys.</summary>
/// <param name="Budget">A share of the holders' stock today.</param>
/// <param name="ExtraStock">What is spent, in the same unit. It is less where more would not help.</param>
/// <param name="Loss">The mean loss with the plan.</param>
/// <param name="LossError">Its standard error over replicas, with random shocks.</param>
/// <param name="UniformLoss">The mean loss if the budget raises every stock that may be raised by the same share.</param>
/// <param name="Inputs">From the largest purchase down.</param>
public sealed record BufferPlan(
    double Budget,
    double ExtraStock,
    double? Loss,
    double? LossError,
    double? UniformLoss,
    IReadOnlyList<Purchase> Inputs
)
{
    /// <summary>The mean loss with the same purchases under each of the request's alternatives, once it is measured.</summary>
    public IReadOnlyList<double>? LossUnder { get; init; }

    /// <summary>The same with the even spread.</summary>
    public IReadOnlyList<double>? UniformLossUnder { get; init; }

    /// <summary>For a year at the request's holding cost, if the stake is value added or margin: in money, or else in steps of the stake.</summary>
    public double? NetSaving { get; init; }
}

/// <summary>A buffer plan's analysis.</summary>
/// <param name="IsFinal">False while the search goes on. The plans are then the best so far, and their losses its own estimates.</param>
/// <param name="TotalStock">The holders' stock today: the sum over their inputs of flow × steps of cover.</param>
/// <param name="LossUnit">The normal stake, total output or final demand, of which a loss counts steps.</param>
/// <param name="DirectLoss">The struck firms' own loss while they are struck, which no stock can prevent.</param>
/// <param name="Plans">By rising budget, from 0.</param>
public sealed record BufferAnalysis(
    bool IsFinal,
    double? TotalStock,
    double? LossUnit,
    double? DirectLoss,
    IReadOnlyList<BufferPlan> Plans
)
{
    internal const string AttachmentName = "plans";

    /// <summary>The budget that saves most after its holding cost, if the request gives one.</summary>
    public double? BestBudget { get; init; }

    /// <summary>What is true of the plan for <see cref="BestBudget"/>, or else the largest, under all the request's alternatives.</summary>
    public string? WhatHolds { get; init; }

    /// <summary>With levers, these stand in place of <see cref="Plans"/> once they are measured: by rising spend, from 0.</summary>
    public IReadOnlyList<ProtectionPlan>? Protection { get; init; }

    public static async Task<BufferAnalysis> ReadAsync(IResults results, CancellationToken cancellation) =>
        (await results.AttachmentAsync(AttachmentName, cancellation))?.Read<BufferAnalysis>() ?? new(false, null, null, null, []);

    /// <summary>What a plan saves in a year less what it costs to hold, as a flow of the table times steps.</summary>
    public double? NetSaving(BufferPlan plan, double holdingCost, double disruptionsPerYear) =>
        disruptionsPerYear * (Plans[0].Loss - plan.Loss) * LossUnit - holdingCost * plan.ExtraStock * TotalStock;

    /// <summary>The plan beyond which more stock stops paying.</summary>
    public BufferPlan? Best(double? holdingCost, double disruptionsPerYear) =>
        holdingCost is { } cost ? Plans.MaxBy(plan => NetSaving(plan, cost, disruptionsPerYear)) : null;
}
