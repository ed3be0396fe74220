namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A run's tables by firm. Added up, they keep their columns, and <c>firm</c> holds the sector or the region.</summary>
internal static class FirmTables
{
    public static FurtherTable Losses { get; } =
        new("firms", "Each firm's loss, first shortage and scarcest input", LossesAsync)
        {
            IsKeptBy = plan => ((RunPlan)plan).FollowsFirms,
            Groupings = GroupingsOf,
        };

    public static FurtherTable Steps { get; } =
        new("firm-steps", "Each firm's output at every step that is kept", StepsAsync)
        {
            IsKeptBy = plan => plan.Request.Flag(RunKind.FirmSeries),
            Groupings = GroupingsOf,
        };

    private static IEnumerable<string> GroupingsOf(ExperimentPlan plan) =>
        FirmGroups.AllOf(plan.Request.Parameters.Network).Select(groups => groups.By);

    private static async Task<TableRows> LossesAsync(
        ExperimentPlan plan,
        IResults results,
        string? by,
        CancellationToken cancellation
    )
    {
        var (run, network) = ((RunPlan)plan, plan.Request.Parameters.Network);
        var groups = FirmGroups.Find(network, by);
        var losses = await FirmLosses.LoadAsync(run, results, cancellation);
        if (losses is null && (await run.SummaryAsync(results, cancellation)).Outcome is not null)
        {
            throw new InvalidRequestException(
                "table",
                run.FollowsFirms
                    ? "This run was made by release 1.0.0, which kept no results by firm. Submit its request again to get them."
                    : $"A generated network of over {Format.Count(RunPlan.MostGeneratedFirmsFollowed)} firms keeps results by firm only with firmSeries."
            );
        }

        Column<Loss> Attribute(string name, IReadOnlyList<string?>? column) =>
            new(
                name,
                Format.Capital(name),
                loss =>
                    groups is null ? column?[loss.Number]
                    : groups.By == name ? loss.Label
                    : null,
                ColumnType.Text
            );
        string? Supplier(Loss loss) => loss.FirstShortage is { } shortage ? losses!.Firms[shortage.Supplier].Label : null;

        Columns<Loss> columns = new([
            new("firm", "Firm", loss => loss.Label, ColumnType.Text),
            Attribute("name", network?.FirmAttributes.Names),
            Attribute("sector", network?.FirmAttributes.Sectors),
            Attribute("region", network?.FirmAttributes.Regions),
            new("normalOutput", "Normal output", loss => loss.NormalOutput),
            new("lostOutput", "Output lost, in steps of its own", loss => loss.LostOutput),
            new("shareOfLoss", "Output lost, in steps of total output", loss => loss.ShareOfLoss),
            new("lostValue", "Output lost, in the table's money", loss => loss.LostValue),
            new("lowestOutput", "Lowest output, as a share of normal", loss => loss.LowestOutput),
            new("firstShortage", "First shortage", loss => loss.FirstShortage?.Step, ColumnType.Whole),
            new("scarcestInput", "Scarcest input", loss => loss.FirstShortage?.Input, ColumnType.Text),
            new("scarcestSupplier", "Its supplier", Supplier, ColumnType.Text),
            new("lostStake", "Its part of the stake's loss, in steps of the whole stake", loss => loss.LostStake),
            new("lostStakeValue", "The same in money, or in periods of work", loss => loss.LostStakeValue),
            new("struck", "Whether a shock or an outage struck it", loss => loss.IsStruck, ColumnType.Flag),
        ]);
        return columns.TableOf(
            losses is null ? []
            : groups is null ? losses.Firms
            : losses.By(groups, await FirmLosses.SeriesAsync(groups, results, cancellation))
        );
    }

    private static Task<TableRows> StepsAsync(ExperimentPlan plan, IResults results, string? by, CancellationToken cancellation)
    {
        if (!Steps.IsKeptBy(plan))
            throw new InvalidRequestException(
                "table",
                "This run kept no series by firm. Submit it again with \"firmSeries\": true."
            );
        var economy = plan.Request.Parameters;
        var groups = FirmGroups.Find(economy.Network, by);
        var labels = groups?.Names
            ?? economy.Network?.Labels
            ?? [.. Enumerable.Range(0, economy.Firms).Select(firm => firm.ToString(CultureInfo.InvariantCulture))];
        Column<(int Step, int Place, double Output)> firm = new("firm", "Firm", it => labels[it.Place], ColumnType.Text);
        Columns<(int Step, int Place, double Output)> columns = new([
            new("step", "Step", it => it.Step, ColumnType.Whole),
            firm,
            .. groups is null ? [] : new[] { firm with { Name = groups.By, Label = groups.By } },
            new("output", "Output", it => it.Output),
        ]);
        var rows =
            from step in FirmSeriesPage.ReadAllAsync(results, cancellation)
            from one in (groups?.Sum(firm => step.Output[firm]) ?? step.Output).Index()
            select columns.RowOf((step.Step, one.Index, one.Item), (long)step.Step * labels.Count + one.Index);
        return Task.FromResult(new TableRows(columns, rows));
    }
}
