namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>What a run did to one firm, or to a sector or a region.</summary>
/// <param name="Number">The firm's number, or the group's place.</param>
/// <param name="LostOutput">In steps of its own normal output.</param>
/// <param name="ShareOfLoss">The same loss in steps of the whole economy's normal output. These add up to the run's.</param>
/// <param name="LostValue">The same in the table's money, if the request says how many steps the table covers.</param>
public sealed record Loss(
    int Number,
    string Label,
    string Name,
    double NormalOutput,
    double? LostOutput,
    double? ShareOfLoss,
    double? LostValue,
    double? LowestOutput,
    InputShortage? FirstShortage
)
{
    /// <summary>Its part of the run's <see cref="RunSummary.LostStake"/>.</summary>
    public double? LostStake { get; init; }

    public double? LostStakeValue { get; init; }

    /// <summary>Whether a shock or an outage struck it, or any firm of the group.</summary>
    public bool IsStruck { get; init; }

    /// <summary>What it is ranked by: the stake if there is one, and in money if that is known.</summary>
    public double? Counted => LostStakeValue ?? LostStake ?? LostValue ?? ShareOfLoss;
}

/// <summary>Who was hit in a run, when, and by what.</summary>
public sealed class FirmLosses
{
    private const string AttachmentName = "firms";

    private readonly Parameters _economy;
    private readonly Stored _stored;
    private readonly double _total;
    private readonly double? _stepsPerPeriod;

    private FirmLosses(RunPlan plan, Stored stored)
    {
        (_economy, _stored, _total, _stepsPerPeriod) = (
            plan.Request.Parameters,
            stored,
            stored.NormalOutput.Sum(),
            plan.Request.OptionalNumber(RequestField.StepsPerPeriod)
        );
        var shortages = stored.Shortages.ToDictionary(
            entry => entry.Firm,
            entry => (InputShortage?)new(entry.Step, entry.Input, entry.Supplier)
        );
        var struck = StruckFirms();
        Firms =
        [
            .. from firm in Enumerable.Range(0, stored.NormalOutput.Count)
            let label = _economy.Network?.Labels[firm] ?? firm.ToString(CultureInfo.InvariantCulture)
            select LossOf(
                firm,
                label,
                _economy.Network?.NameOf(firm) ?? $"Firm {label}",
                stored.NormalOutput[firm],
                stored.LostOutput[firm],
                stored.LowestOutput[firm],
                shortages.GetValueOrDefault(firm)
            ) with
            {
                LostStake = stored.LostStake?[firm],
                LostStakeValue = stored.LostStake?[firm] * stored.StakeTotal / _stepsPerPeriod,
                IsStruck = struck.Contains(firm),
            },
        ];
    }

    public IReadOnlyList<Loss> Firms { get; }

    /// <summary>Null until the run has ended, and for a run that did not follow its firms.</summary>
    public static async Task<FirmLosses?> LoadAsync(RunPlan plan, IResults results, CancellationToken cancellation) =>
        await results.AttachmentAsync(AttachmentName, cancellation) is { } stored ? new(plan, stored.Read<Stored>()) : null;

    /// <summary>Each group's output over time, as a share of normal.</summary>
    public static async Task<IReadOnlyList<ThinnedSeries>> SeriesAsync(
        FirmGroups groups,
        IResults results,
        CancellationToken cancellation
    ) =>
        (await results.AttachmentAsync(GroupSeriesWriter.AttachmentName(groups.By), cancellation))?.Read<ThinnedSeries[]>() ?? [];

    /// <param name="series">Those of <see cref="SeriesAsync"/>, which hold each group's lowest point.</param>
    public IReadOnlyList<Loss> By(FirmGroups groups, IReadOnlyList<ThinnedSeries> series) =>
        [
            .. from members in Firms.GroupBy(firm => groups.GroupOf[firm.Number])
            let name = groups.Names[members.Key]
            let normal = members.Sum(firm => firm.NormalOutput)
            select LossOf(
                members.Key,
                name,
                name,
                normal,
                normal > 0 && members.First().LostOutput is not null
                    ? members.Sum(firm => firm.LostOutput * firm.NormalOutput) / normal
                    : null,
                series.ElementAtOrDefault(members.Key)?.Values.Min(share => (double?)share),
                members.Select(firm => firm.FirstShortage).MinBy(shortage => shortage?.Step ?? int.MaxValue)
            ) with
            {
                LostStake = members.First().LostStake is null ? null : members.Sum(firm => firm.LostStake),
                LostStakeValue = members.First().LostStakeValue is null ? null : members.Sum(firm => firm.LostStakeValue),
                IsStruck = members.Any(firm => firm.IsStruck),
            },
        ];

    /// <summary>The stake, or else the output, that the struck firms or the others lost. Null if none was struck, and after a runaway.</summary>
    public double? LossOf(bool struck) =>
        Firms[0].Counted is not null && Firms.Any(firm => firm.IsStruck)
            ? Firms.Where(firm => firm.IsStruck == struck).Sum(firm => firm.LostStake ?? firm.ShareOfLoss)
            : null;

    /// <summary>The firm, the supplier of its scarcest input, that one's, and so on, up to the firm where the trouble began.</summary>
    public IReadOnlyList<Loss> ChainFrom(int firm)
    {
        List<Loss> chain = [Firms[firm]];
        while (chain[^1].FirstShortage is { } shortage && !chain.Exists(earlier => earlier.Number == shortage.Supplier))
        {
            // A supplier that ran short only later, or that its own shocks held back, passed on nobody else's shortage.
            var supplier = Firms[shortage.Supplier];
            chain.Add(supplier);
            if (!(supplier.FirstShortage?.Step < shortage.Step) || OwnShocksBind(supplier, chain[^2]))
                break;
        }
        return chain;
    }

    /// <summary>The first step of an outage or a shock of that kind that strikes the firm, or null.</summary>
    public int? FirstStruck(int firm, ShockKind kind = ShockKind.Supply) => ShocksTo(firm, kind).Min(shock => (int?)shock.From);

    /// <param name="weights">Each firm's weight in the stake, if there is one.</param>
    internal static FirmLosses Of(RunPlan plan, IReadOnlyList<FirmOutcome> firms, double[]? weights)
    {
        double? total = weights?.Sum();
        return new(
            plan,
            new(
                [.. firms.Select(firm => firm.NormalOutput)],
                [.. firms.Select(firm => firm.LostOutput)],
                [.. firms.Select(firm => (double?)firm.LowestOutput)],
                [
                    .. from firm in firms.Index()
                    where firm.Item.FirstShortage is not null
                    let shortage = firm.Item.FirstShortage!.Value
                    select new StoredShortage(
                        firm.Index,
                        shortage.Step,
                        shortage.Input,
                        shortage.Supplier,
                        firm.Item.SupplierLoss
                    ),
                ],
                weights?.Zip(firms, (weight, firm) => weight * firm.LostSales / total + 0.0).ToArray(),
                total
            )
        );
    }

    internal Attachment ToAttachment() => Attachment.Of(AttachmentName, _stored);

    private HashSet<int> StruckFirms() =>
        [
            .. _economy.Outages.Where(outage => outage.Capacity < 1).SelectMany(outage => outage.Firms),
            .. _economy.Shocks.SelectMany(shock =>
                (shock.Firms ?? Enumerable.Range(0, _economy.FirmCount)).Where(
                    (_, place) => shock.Scale * (shock.Sizes?[place] ?? shock.Size) != 0
                )
            ),
        ];

    /// <summary>Each with the firm's own size. An outage is a supply shock.</summary>
    private IEnumerable<Shock> ShocksTo(int firm, ShockKind kind)
    {
        var shocks =
            from shock in _economy.Shocks
            let place = shock.Firms is null ? 0 : shock.Firms.ToList().IndexOf(firm)
            where shock.Kind == kind && place >= 0
            select shock with
            {
                Size = shock.Scale * (shock.Sizes?[place] ?? shock.Size),
            };
        var outages =
            from outage in _economy.Outages
            where kind == ShockKind.Supply && outage.Firms.Contains(firm)
            select new Shock(kind, outage.Steps) { From = outage.From, Size = 1 - outage.Capacity };
        return shocks.Concat(outages).Where(shock => shock.Size > 0);
    }

    /// <summary>Whether its own shocks explain most of what a supplier had lost when its customer ran short.</summary>
    private bool OwnShocksBind(Loss supplier, Loss customer)
    {
        Shock[] shocks = [.. ShocksTo(supplier.Number, ShockKind.Supply)];

        // Release 1.1.0 kept only the loss over the whole run.
        var (lost, steps) = _stored.Shortages.First(shortage => shortage.Firm == customer.Number)
            is { SupplierLoss: not null } known
            ? (known.SupplierLoss, known.Step)
            : (supplier.LostOutput, _economy.Steps);
        return shocks.Length > 0
            && Enumerable.Range(0, steps).Sum(step => Math.Min(1, shocks.Max(shock => shock.Size * shock.StrengthAt(step))))
                >= lost / 2;
    }

    private Loss LossOf(
        int number,
        string label,
        string name,
        double normal,
        double? lost,
        double? lowest,
        InputShortage? shortage
    ) => new(number, label, name, normal, lost, lost * normal / _total, lost * normal / _stepsPerPeriod, lowest, shortage);

    private sealed record Stored(
        IReadOnlyList<double> NormalOutput,
        IReadOnlyList<double?> LostOutput,
        IReadOnlyList<double?> LowestOutput,
        IReadOnlyList<StoredShortage> Shortages,
        IReadOnlyList<double?>? LostStake = null,
        double? StakeTotal = null
    );

    private sealed record StoredShortage(int Firm, int Step, string Input, int Supplier, double? SupplierLoss = null);
}
