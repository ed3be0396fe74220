namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>A plan's purchases in plain words, and as a table.</summary>
public sealed class Purchases(Planner planner)
{
    private readonly double? _stepsPerPeriod = planner.Request.OptionalNumber(RequestField.StepsPerPeriod);
    private readonly HashSet<string> _named =
    [
        .. (planner.Network.LinkAttributes.Products ?? []).Concat(planner.Network.FirmAttributes.Sectors ?? []).OfType<string>(),
    ];
    private readonly ILookup<string, int> _firms = planner.Network.Labels.Index().ToLookup(firm => firm.Item, firm => firm.Index);

    public static FurtherTable Table { get; } =
        new("purchases", "What each plan buys", async (plan, results, _, cancellation) =>
            ((Planner)plan).PurchasesIn(await BufferAnalysis.ReadAsync(results, cancellation))
        );

    /// <summary>"Frame shop: 12 more days of aluminium".</summary>
    public string InWords(Purchase purchase) => $"{Buyer(purchase)}: {What(purchase)}";

    public string Buyer(Purchase purchase) => NameOf(purchase.Number);

    /// <summary>"12 more days of aluminium".</summary>
    public string What(Purchase purchase)
    {
        string steps = Format.Number(purchase.ExtraSteps, purchase.ExtraSteps < 1 ? 1 : 2);
        return $"{steps} more {planner.Request.Units.Say(steps == "1" ? "step" : "steps")} of {Goods(purchase.Product)}";
    }

    public string Goods(string product) =>
        !_named.Contains(product) && _firms[product].ToArray() is [var supplier, ..]
            ? $"supplies from {NameOf(supplier)}"
            : product;

    /// <summary>A flow of the table times steps, in the table's money. Null without <c>stepsPerPeriod</c>.</summary>
    public double? InMoney(double? amount) => amount / _stepsPerPeriod;

    public string NameOf(int firm) => planner.Request.Parameters.Network?.NameOf(firm) ?? $"Firm {planner.Network.Labels[firm]}";

    internal TableRows Of(BufferAnalysis analysis) =>
        new Columns<(double Budget, Purchase Input)>([
            new("budget", "Budget", it => it.Budget),
            new("firm", "Firm", it => it.Input.Firm, ColumnType.Text),
            new("product", "Product", it => it.Input.Product, ColumnType.Text),
            new("stock", "New cover, in steps", it => it.Input.Stock),
            new("extraSteps", "Extra steps", it => it.Input.ExtraSteps),
            new("extraStock", "Share of the holders' stock", it => it.Input.ExtraStock),
            new("value", "Value", it => InMoney(it.Input.ExtraStock * analysis.TotalStock)),
            new("purchase", "Purchase", it => InWords(it.Input), ColumnType.Text),
        ]).TableOf(analysis.Plans.SelectMany(plan => plan.Inputs, (plan, input) => (plan.Budget, input)));
}
