using System.Collections;
using System.Reflection;

namespace SupplyChain.Model.Networks;

/// <summary>What an attribute's values are, which says how they are stored and how a file may write them.</summary>
internal enum Unit
{
    Text,
    Amount,
    Steps,
    WholeSteps,
    Share,
    Rate,
    Need,
    YesOrNo,
}

/// <summary>Something that a network may say of its firms or links. Storage, files, routes and pages follow from <see cref="All"/>.</summary>
/// <remarks>The tag marks its column in stored networks and in fingerprints, so it never changes. Synonyms are its other headers.</remarks>
internal sealed record AttributeKind(
    byte Tag,
    string Name,
    PropertyInfo Property,
    Unit Unit,
    string Synonyms = "",
    double Most = double.MaxValue
)
{
    public static IReadOnlyList<AttributeKind> All { get; } =
    [
        new(0, "name", Firm(nameof(FirmAttributes.Names)), Unit.Text, "description label title omschrijving bezeichnung libellé"),
        new(1, "sector", Firm(nameof(FirmAttributes.Sectors)), Unit.Text, "industry"),
        new(2, "region", Firm(nameof(FirmAttributes.Regions)), Unit.Text, "country"),
        new(3, "stock", Firm(nameof(FirmAttributes.Stock)), Unit.Steps),
        new(4, "spareCapacity", Firm(nameof(FirmAttributes.SpareCapacity)), Unit.Share),
        new(5, "finalDemand", Firm(nameof(FirmAttributes.FinalDemand)), Unit.Amount),
        new(6, "product", Link(nameof(LinkAttributes.Products)), Unit.Text),
        new(7, "stock", Link(nameof(LinkAttributes.Stock)), Unit.Steps),
        new(8, "need", Link(nameof(LinkAttributes.Needs)), Unit.Need),
        new(9, "leadTime", Link(nameof(LinkAttributes.LeadTimes)), Unit.WholeSteps, Most: LinkAttributes.MostLeadTime),
        new(10, "outputStock", Firm(nameof(FirmAttributes.OutputStock)), Unit.Steps, "finishedgoods finishedgoodsstock fgstock"),
        new(11, "patienceSteps", Firm(nameof(FirmAttributes.PatienceSteps)), Unit.Steps, "patience customerpatience"),
        new(12, "valueAdded", Firm(nameof(FirmAttributes.ValueAdded)), Unit.Amount, "grossvalueadded addedvalue gva va"),
        new(13, "margin", Firm(nameof(FirmAttributes.Margin)), Unit.Share, "grossmargin profitmargin contributionmargin", 1),
        new(14, "jobs", Firm(nameof(FirmAttributes.Jobs)), Unit.Amount, "employees employment headcount staff workers fte"),
        new(15, "failureRate", Firm(nameof(FirmAttributes.FailureRate)), Unit.Rate, "disruptionrate failuresperyear"),
        new(16, "timeToRecover", Firm(nameof(FirmAttributes.TimeToRecover)), Unit.Steps, "ttr recoverytime timetorecovery"),
        new(17, "storable", Firm(nameof(FirmAttributes.Storable)), Unit.YesOrNo, "stockable isstorable"),
        new(18, "backup", Link(nameof(LinkAttributes.Backup)), Unit.Share, "backupshare secondsource secondsourceshare", 1),
        new(19, "maxStock", Link(nameof(LinkAttributes.MaxStock)), Unit.Steps, "maximumstock stocklimit"),
        new(20, "maxBackup", Link(nameof(LinkAttributes.MaxBackup)), Unit.Share, "maximumbackup backuplimit", 1),
        new(21, "needIsGiven", Link(nameof(LinkAttributes.NeedIsGiven)), Unit.YesOrNo),
    ];

    /// <summary>Is stored, but has no column in files: there a need that is not given is an empty cell.</summary>
    public static AttributeKind NeedIsGiven { get; } = All.Single(kind => kind.Name == "needIsGiven");

    public static IReadOnlyList<AttributeKind> OfFirms { get; } = [.. All.Where(kind => !kind.IsOfLinks)];
    public static IReadOnlyList<AttributeKind> OfLinks { get; } = [.. All.Where(kind => kind.IsOfLinks && kind != NeedIsGiven)];

    public static AttributeKind FirmName { get; } = OfFirm("name");
    public static AttributeKind FinalDemand { get; } = OfFirm("finalDemand");
    public static AttributeKind FirmStock { get; } = OfFirm("stock");
    public static AttributeKind LinkStock { get; } = OfLink("stock");
    public static AttributeKind LinkProduct { get; } = OfLink("product");
    public static AttributeKind LinkNeed { get; } = OfLink("need");

    public bool IsOfLinks { get; } = Property.DeclaringType == typeof(LinkAttributes);

    /// <summary>The name as a heading, such as "Spare capacity".</summary>
    public string Label =>
        char.ToUpperInvariant(Name[0])
        + string.Concat(Name[1..].Select(c => char.IsUpper(c) ? $" {char.ToLowerInvariant(c)}" : $"{c}"));

    public string Allowed =>
        Unit switch
        {
            Unit.Text => "a line of text",
            Unit.YesOrNo => "yes or no",
            Unit.Need => "critical (1), important (0.5) or optional (0)",
            Unit.Share => $"a share{(Most == 1 ? " from 0 to 1," : "")} such as 0.2 or 20%",
            _ => Most == double.MaxValue ? "a number of 0 or more" : new ValueRange(0, Most).ToString(),
        };

    public static AttributeKind OfFirm(string name) => OfFirms.Single(kind => kind.Name == name);

    public static AttributeKind OfLink(string name) => OfLinks.Single(kind => kind.Name == name);

    public int CountIn(SupplyNetwork network) => IsOfLinks ? network.Links.Count : network.Firms;

    /// <summary>The column as it is stored.</summary>
    public IList? In(SupplyNetwork network) =>
        (IList?)Property.GetValue(IsOfLinks ? network.LinkAttributes : network.FirmAttributes);

    public bool IsIn(SupplyNetwork network) => In(network) is not null || (Unit == Unit.Need && NeedIsGiven.IsIn(network));

    /// <summary>What the network says of the firm or link with this number, or null.</summary>
    public object? Of(SupplyNetwork network, int place) => Unit == Unit.Need ? network.NeedOf(place) : In(network)?[place];

    public bool Admits(object? value) =>
        value switch
        {
            double amount => amount >= 0 && amount <= Most,
            int steps => steps >= 0 && steps <= Most,
            Need need => Enum.IsDefined(need),
            _ => value is not "",
        };

    /// <summary>A column that says nothing is no column, so that equal networks have one fingerprint.</summary>
    public IList? Column(IEnumerable<object?> values)
    {
        return Unit switch
        {
            Unit.Text => Of<string>(),
            Unit.WholeSteps => Of<int>(),
            Unit.Need => Of<Need>(),
            Unit.YesOrNo => Of<bool?>(),
            _ => Of<double?>(),
        };

        IList? Of<T>() =>
            values.Select(value => value is null ? default : (T)value).ToArray() is var entries
            && entries.Any(entry => !EqualityComparer<T>.Default.Equals(entry, default))
                ? entries.AsReadOnly()
                : null;
    }

    /// <summary>Absent text is written as empty, and any other absent value as -1.</summary>
    public void Write(SupplyNetwork network, BinaryWriter writer, Action<int> writeWhole)
    {
        foreach (object? value in In(network) ?? Array.Empty<object>())
        {
            if (Unit == Unit.Text)
                writer.Write((string?)value ?? "");
            else if (Unit == Unit.YesOrNo)
                writer.Write((sbyte)(value is bool yes ? Convert.ToInt32(yes) : -1));
            else if (value is int steps)
                writeWhole(steps);
            else if (value is Need need)
                writer.Write((byte)need);
            else
                writer.Write((double?)value ?? -1);
        }
    }

    private static PropertyInfo Firm(string property) => typeof(FirmAttributes).GetProperty(property)!;

    private static PropertyInfo Link(string property) => typeof(LinkAttributes).GetProperty(property)!;
}
