namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A run's tables by firm. Added up, they keep their columns, and <c>firm</c> holds the sector or the region.</summary>
internal static class FirmTables
{
    private static readonly Columns LossColumns = new([
        new("firm", "Firm", ColumnType.Text),
        new("name", "Name", ColumnType.Text),
        new("sector", "Sector", ColumnType.Text),
        new("region", "Region", ColumnType.Text),
        new("normalOutput", "Normal output"),
        new("lostOutput", "Output lost, in steps of its own"),
        new("shareOfLoss", "Output lost, in steps of total output"),
        new("lostValue", "Output lost, in the table's money"),
        new("lowestOutput", "Lowest output, as a share of normal"),
        new("firstShortage", "First shortage", ColumnType.Whole),
        new("scarcestInput", "Scarcest input", ColumnType.Text),
        new("scarcestSupplier", "Its supplier", ColumnType.Text),
        new("lostStake", "Its part of the stake's loss, in steps of the whole stake"),
        new("lostStakeValue", "The same in money, or in periods of work"),
        new("struck", "Whether a shock or an outage struck it", ColumnType.Flag),
    ]);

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
        if (await FirmLosses.LoadAsync(run, results, cancellation) is not { } losses)
        {
            return (await run.SummaryAsync(results, cancellation)).Outcome is null
                ? new(LossColumns, AsyncEnumerable.Empty<Row>())
                : throw new InvalidRequestException(
                    "table",
                    run.FollowsFirms
                        ? "This run was made by release 1.0.0, which kept no results by firm. Submit its request again to get them."
                        : $"A generated network of over {Format.Count(RunPlan.MostGeneratedFirmsFollowed)} firms keeps results by firm only with firmSeries."
                );
        }

        var rows = groups is null ? losses.Firms : losses.By(groups, await FirmLosses.SeriesAsync(groups, results, cancellation));
        string? Attribute(Loss loss, string name, IReadOnlyList<string?>? column) =>
            groups is null ? column?[loss.Number]
            : groups.By == name ? loss.Label
            : null;
        return new(
            LossColumns,
            rows.Select(loss => new Row(LossColumns, loss.Number)
            {
                ["firm"] = loss.Label,
                ["name"] = Attribute(loss, "name", network?.FirmAttributes.Names),
                ["sector"] = Attribute(loss, "sector", network?.FirmAttributes.Sectors),
                ["region"] = Attribute(loss, "region", network?.FirmAttributes.Regions),
                ["normalOutput"] = loss.NormalOutput,
                ["lostOutput"] = loss.LostOutput,
                ["shareOfLoss"] = loss.ShareOfLoss,
                ["lostValue"] = loss.LostValue,
                ["lowestOutput"] = loss.LowestOutput,
                ["firstShortage"] = loss.FirstShortage?.Step,
                ["scarcestInput"] = loss.FirstShortage?.Input,
                ["scarcestSupplier"] = loss.FirstShortage is { } shortage ? losses.Firms[shortage.Supplier].Label : null,
                ["lostStake"] = loss.LostStake,
                ["lostStakeValue"] = loss.LostStakeValue,
                ["struck"] = loss.IsStruck,
            })
                .ToAsyncEnumerable()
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
        Column[] group = groups is null ? [] : [new(groups.By, groups.By, ColumnType.Text)];
        Columns columns = new([
            new("step", "Step", ColumnType.Whole),
            new("firm", "Firm", ColumnType.Text),
            .. group,
            new("output", "Output"),
        ]);

        IEnumerable<Row> RowsOf((int Step, double[] Output) step)
        {
            foreach (var (place, output) in (groups?.Sum(firm => step.Output[firm]) ?? step.Output).Index())
            {
                var row = new Row(columns, (long)step.Step * labels.Count + place)
                {
                    ["step"] = step.Step,
                    ["firm"] = labels[place],
                    ["output"] = output,
                };
                if (groups is not null)
                    row[groups.By] = labels[place];
                yield return row;
            }
        }
        return Task.FromResult(new TableRows(columns, FirmSeriesPage.ReadAllAsync(results, cancellation).SelectMany(RowsOf)));
    }
}
