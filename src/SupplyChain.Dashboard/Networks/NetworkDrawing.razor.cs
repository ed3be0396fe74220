using System.Globalization;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using SupplyChain.Experiments.Networks;
using static System.FormattableString;

namespace SupplyChain.Dashboard.Networks;

/// <summary>Draws a network, or as much of it as stays legible.</summary>
public sealed partial class NetworkDrawing
{
    private const int Width = 1200,
        RowHeight = 58,
        LegendHeight = 28,
        MaxLabelLength = 19;

    private List<Node> nodes = [];
    private List<Curve> curves = [];
    private int height;
    private (NetworkProfile, int?, Func<int, FirmMark>?) drawn;

    [Parameter, EditorRequired]
    public NetworkProfile Profile { get; set; } = null!;

    /// <summary>A firm to draw with its suppliers and customers only.</summary>
    [Parameter]
    public int? Focus { get; set; }

    /// <summary>Colours the firms, and puts the riskiest first where not all fit. A new delegate lays them out again.</summary>
    [Parameter]
    public Func<int, FirmMark>? Marks { get; set; }

    /// <summary>What the palest and the darkest of the marks stand for.</summary>
    [Parameter]
    public (string Least, string Most)? RiskEnds { get; set; }

    [Parameter, EditorRequired]
    public string Title { get; set; } = "";

    [Parameter]
    public string? Caption { get; set; }

    [Parameter]
    public EventCallback<int> OnFirmClick { get; set; }

    private string Coverage
    {
        get
        {
            var network = Profile.Network;
            if (Focus is { } firm)
            {
                return $"{Label(firm)} has {Partners(firm)}"
                    + (nodes.Count == NetworkSketch.MaxFirms ? $", of which {nodes.Count - 1} are drawn." : ".");
            }
            if (nodes.Count < network.Firms)
                return $"{nodes.Count} of {Format.Count(network.Firms)} firms: "
                    + $"the {(Marks is null ? "largest" : "riskiest")}, and their main partners.";
            return curves.Count < NetworkSketch.MaxLinks
                ? ""
                : $"{(network.Flows is null ? "Only" : "The largest")} {curves.Count} of "
                    + $"{Format.Count(network.Links.Count)} links are drawn.";
        }
    }

    protected override void OnParametersSet()
    {
        if (drawn == (Profile, Focus, Marks))
            return;
        drawn = (Profile, Focus, Marks);
        var sketch = new NetworkSketch(Profile, Marks is null ? Size : firm => Marks(firm).Risk ?? -1, Focus);

        int rowsHeight = RowHeight * Math.Max(3, sketch.Columns.Max(column => column.Count));
        height = rowsHeight + 20 + (RiskEnds is null ? 0 : LegendHeight);
        double largest = Math.Max(double.Epsilon, sketch.Columns.SelectMany(column => column).Max(Size));
        nodes =
        [
            .. sketch.Columns.SelectMany(
                (column, x) =>
                    column.Select(
                        (firm, y) =>
                            new Node(
                                firm,
                                X: Width * (x + 0.5) / sketch.Columns.Count,
                                Y: rowsHeight * (y + 0.5) / column.Count + 2,
                                Radius: 5 + 10 * Math.Sqrt(Size(firm) / largest)
                            )
                    )
            ),
        ];

        var nodeOf = nodes.ToDictionary(node => node.Firm);
        double heaviest = Profile.Output is null
            ? double.PositiveInfinity
            : sketch.Links.Select(sketch.Weight).DefaultIfEmpty(1).Max();
        curves =
        [
            .. sketch.Links.Select(link =>
            {
                var (supplier, customer) = Profile.Network.Links[link];
                string width = Invariant($"{0.8 + 3.2 * Math.Sqrt(sketch.Weight(link) / heaviest):0.#}");
                return new Curve(supplier, customer, Join(nodeOf[supplier], nodeOf[customer]), width);
            }),
        ];
    }

    // A link within a column loops out to the right, so that it does not run through the firms between its ends.
    private static string Join(Node from, Node to)
    {
        int leaves = to.X >= from.X ? 1 : -1,
            arrives = to.X > from.X ? -1 : 1;
        double start = from.X + leaves * from.Radius,
            end = to.X + arrives * (to.Radius + 1);
        double bend = to.X == from.X ? 30 + Math.Abs(to.Y - from.Y) / 14 : Math.Abs(end - start) / 2;
        return Invariant(
            $"M{start:0} {from.Y:0}C{start + leaves * bend:0} {from.Y:0} {end + arrives * bend:0} {to.Y:0} {end:0} {to.Y:0}"
        );
    }

    private static string Shape(double radius, bool isDiamond) =>
        isDiamond
            ? Invariant($"M0 {-radius - 3:0.#}L{radius + 3:0.#} 0L0 {radius + 3:0.#}L{-radius - 3:0.#} 0z")
            : Invariant($"M{radius:0.#} 0A{radius:0.#} {radius:0.#} 0 1 0 {radius:0.#} 0.01z");

    private static string Fill(double? risk) =>
        risk is null
            ? "--fill: var(--sunken)"
            : Invariant($"--fill: color-mix(in oklab, var(--danger) {100 * risk:0}%, var(--warning-soft))");

    private static string Shorten(string label)
    {
        var letters = new StringInfo(label);
        return letters.LengthInTextElements <= MaxLabelLength
            ? label
            : letters.SubstringByTextElements(0, MaxLabelLength - 1) + "…";
    }

    private double Size(int firm) => Profile.Output?[firm] ?? Profile.Customers[firm];

    private string Label(int firm) => Profile.Network.NameOf(firm);

    private string Partners(int firm) =>
        $"{Format.Count(Profile.Suppliers[firm], "supplier")} and {Format.Count(Profile.Customers[firm], "customer")}";

    private string Describe(int firm, FirmMark? mark) =>
        string.Join(
            '\n',
            new[]
            {
                Label(firm),
                mark?.Detail,
                Profile.Output is { } output ? $"Output {Format.Number(output[firm])}" : null,
                Partners(firm),
            }.OfType<string>()
        );

    private string PathsOf(Func<Curve, bool> test) => string.Concat(curves.Where(test).Select(curve => curve.Path));

    private Task Press(KeyboardEventArgs key, int firm) =>
        key.Key == "Enter" ? OnFirmClick.InvokeAsync(firm) : Task.CompletedTask;

    private sealed record Node(int Firm, double X, double Y, double Radius);

    private sealed record Curve(int Supplier, int Customer, string Path, string Width);
}
