namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>A plan's purchases in plain words, and as a table.</summary>
public sealed class Purchases(BufferPlanner planner)
{
    private static readonly Columns Columns = new([
        new("budget", "Budget"),
        new("firm", "Firm", ColumnType.Text),
        new("product", "Product", ColumnType.Text),
        new("stock", "New cover, in steps"),
        new("extraSteps", "Extra steps"),
        new("extraStock", "Share of the holders' stock"),
        new("value", "Value"),
        new("purchase", "Purchase", ColumnType.Text),
    ]);

    private readonly double? _stepsPerPeriod = planner.Request.OptionalNumber(RequestField.StepsPerPeriod);
    private readonly HashSet<string> _named =
    [
        .. (planner.Network.LinkAttributes.Products ?? []).Concat(planner.Network.FirmAttributes.Sectors ?? []).OfType<string>(),
    ];
    private readonly ILookup<string, int> _firms = planner.Network.Labels.Index().ToLookup(firm => firm.Item, firm => firm.Index);

    public static FurtherTable Table { get; } =
        new("purchases", "What each plan buys", async (plan, results, _, cancellation) =>
            await BufferAnalysis.ReadAsync(results, cancellation) is var analysis && plan is ProtectionPlanner levers
                ? levers.Presentation.PurchasesOf(analysis)
                : new(Columns, new Purchases((BufferPlanner)plan).Rows(analysis).ToAsyncEnumerable())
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

    private IEnumerable<Row> Rows(BufferAnalysis analysis) =>
        analysis
            .Plans.SelectMany(plan => plan.Inputs, (plan, input) => (plan.Budget, Input: input))
            .Select(
                (bought, index) =>
                    new Row(Columns, index)
                    {
                        ["budget"] = bought.Budget,
                        ["firm"] = bought.Input.Firm,
                        ["product"] = bought.Input.Product,
                        ["stock"] = bought.Input.Stock,
                        ["extraSteps"] = bought.Input.ExtraSteps,
                        ["extraStock"] = bought.Input.ExtraStock,
                        ["value"] = InMoney(bought.Input.ExtraStock * analysis.TotalStock),
                        ["purchase"] = InWords(bought.Input),
                    }
            );
}
