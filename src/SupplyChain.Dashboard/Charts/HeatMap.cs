using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace SupplyChain.Dashboard.Charts;

/// <summary>A grid of coloured cells on true-to-scale axes, with curves on top.</summary>
public sealed class HeatMap : Chart
{
    [Parameter, EditorRequired]
    public ChartAxis X { get; set; } = null!;

    [Parameter, EditorRequired]
    public ChartAxis Y { get; set; } = null!;

    /// <summary>The centres of the columns, in any order and at any spacing.</summary>
    [Parameter, EditorRequired]
    public IReadOnlyList<double> Xs { get; set; } = [];

    [Parameter, EditorRequired]
    public IReadOnlyList<double> Ys { get; set; } = [];

    /// <summary>The value of a cell is at <c>row * Xs.Count + column</c>. Null leaves it blank.</summary>
    [Parameter, EditorRequired]
    public IReadOnlyList<double?> Values { get; set; } = [];

    [Parameter, EditorRequired]
    public ColourScale Scale { get; set; } = null!;

    [Parameter]
    public IReadOnlyList<CellMarks> Marks { get; set; } = [];

    [Parameter]
    public IReadOnlyList<CellDetail> Details { get; set; } = [];

    /// <summary>The rows' names, shown on hover in place of their y values.</summary>
    [Parameter]
    public IReadOnlyList<string>? RowNames { get; set; }

    [Parameter]
    public IReadOnlyList<ChartSeries> Curves { get; set; } = [];

    [Parameter]
    public IReadOnlyList<ChartMarker> Markers { get; set; } = [];

    [Parameter]
    public HeatCell? Selected { get; set; }

    [Parameter]
    public EventCallback<HeatCell> OnCellClick { get; set; }

    protected override int DefaultHeight => 460;

    protected override object Describe() =>
        new
        {
            Type = "heat",
            X,
            Y,
            Xs,
            Ys,
            Values,
            Scale,
            Marks,
            Details,
            RowNames,
            Series = Curves,
            Markers,
            Selected,
            Clickable = OnCellClick.HasDelegate,
        };

    [JSInvokable]
    public override Task Pick(int first, int second) =>
        (uint)first < Xs.Count && (uint)second < Ys.Count ? OnCellClick.InvokeAsync(new(first, second)) : Task.CompletedTask;
}
