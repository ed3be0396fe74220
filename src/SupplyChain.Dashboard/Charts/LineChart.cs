using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace SupplyChain.Dashboard.Charts;

/// <summary>Curves and points, with error bands, markers and shaded spans.</summary>
public sealed class LineChart : Chart
{
    [Parameter, EditorRequired]
    public ChartAxis X { get; set; } = null!;

    [Parameter, EditorRequired]
    public ChartAxis Y { get; set; } = null!;

    [Parameter, EditorRequired]
    public IReadOnlyList<ChartSeries> Series { get; set; } = [];

    [Parameter]
    public IReadOnlyList<ChartMarker> Markers { get; set; } = [];

    [Parameter]
    public IReadOnlyList<ChartSpan> Spans { get; set; } = [];

    [Parameter]
    public EventCallback<SeriesPoint> OnPointClick { get; set; }

    /// <summary>Called with the stretch of the x axis that the user has dragged over.</summary>
    [Parameter]
    public EventCallback<(double From, double To)> OnZoom { get; set; }

    protected override int DefaultHeight => 320;

    protected override object Describe() =>
        new
        {
            Type = "line",
            X,
            Y,
            Series,
            Markers,
            Spans,
            Clickable = OnPointClick.HasDelegate,
            Zoomable = OnZoom.HasDelegate,
        };

    [JSInvokable]
    public override Task Pick(int first, int second) =>
        Series.ElementAtOrDefault(first)?.Points.Count > (uint)second
            ? OnPointClick.InvokeAsync(new(first, second))
            : Task.CompletedTask;

    [JSInvokable]
    public Task Zoom(double from, double to) => OnZoom.InvokeAsync((from, to));
}
