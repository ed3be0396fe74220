using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace SupplyChain.Dashboard.Charts;

/// <summary>Shows a figure, with its title, caption and export buttons. The drawing is done in wwwroot/js/charts.</summary>
public sealed partial class FigureView
{
    private ElementReference plot;
    private Task<IJSObjectReference>? module;
    private DotNetObjectReference<FigureView>? self;
    private string? drawn;
    private (Figure? Figure, (int?, ChartAxis?) View) described;
    private (ChartAxis Whole, ChartAxis Part)? zoomed;

    [Parameter, EditorRequired]
    public Figure Figure { get; set; } = null!;

    /// <summary>Follows the caption, to say what a click or a drag does.</summary>
    [Parameter]
    public string? Hint { get; set; }

    /// <summary>In pixels.</summary>
    [Parameter]
    public int? Height { get; set; }

    /// <summary>The key of the cell to outline.</summary>
    [Parameter]
    public int? Selected { get; set; }

    /// <summary>Called with the key of a point, a cell or a bar.</summary>
    [Parameter]
    public EventCallback<int> OnPick { get; set; }

    /// <summary>Called with the stretch of the x axis that the user has dragged over, if the page has more detail to show there.</summary>
    [Parameter]
    public EventCallback<(double From, double To)> OnZoom { get; set; }

    /// <summary>Only the data, without title, axes or legend, and deaf to the pointer.</summary>
    [Parameter]
    public bool Small { get; set; }

    /// <summary>Those of the experiment or the form that it stands in.</summary>
    [CascadingParameter]
    public Units? Units { get; set; }

    private string Title => Figure.In(Units).FullTitle();

    private int PlotHeight =>
        Height
        ?? Figure switch
        {
            HeatFigure { Ys.Count: 1 } => 220,
            HeatFigure => 460,
            BarFigure bars => 110 + 22 * Math.Max(3, bars.Bars.Count),
            _ => 320,
        };

    /// <summary>Takes a series and a point, a column and a row, or 0 and a bar.</summary>
    [JSInvokable]
    public Task Pick(int first, int second)
    {
        int? key = Figure switch
        {
            LineFigure lines => lines.Series.ElementAtOrDefault(first)?.Points.ElementAtOrDefault(second).Key,
            HeatFigure map when (uint)first < map.Xs.Count && (uint)second < map.Ys.Count => map.KeyAt(
                second * map.Xs.Count + first
            ),
            BarFigure bars when (uint)second < bars.Bars.Count => bars.Bars[second].Key ?? second,
            _ => null,
        };
        return key is null ? Task.CompletedTask : OnPick.InvokeAsync(key.Value);
    }

    [JSInvokable]
    public Task Zoom(double from, double to)
    {
        if (OnZoom.HasDelegate)
            return OnZoom.InvokeAsync((from, to));
        zoomed = (Figure as LineFigure)?.X is { } axis ? (axis, axis with { Min = from, Max = to }) : null;
        StateHasChanged();
        return Task.CompletedTask;
    }

    protected override void OnParametersSet()
    {
        if (zoomed?.Whole != (Figure as LineFigure)?.X)
            zoomed = null;
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (ReferenceEquals(Figure, described.Figure) && (Selected, zoomed?.Part) == described.View && drawn is not null)
            return;
        described = (Figure, (Selected, zoomed?.Part));
        string specification = Drawing.Json(
            (zoomed is { Part: var part } ? (LineFigure)Figure with { X = part } : Figure).In(Units),
            Selected,
            OnPick.HasDelegate,
            Small
        );
        if (specification == drawn)
            return;
        drawn = specification;
        self ??= DotNetObjectReference.Create(this);
        try
        {
            module ??= JS.InvokeAsync<IJSObjectReference>("import", "./_content/SupplyChain.Dashboard/js/charts/chart.js")
                .AsTask();
            var charts = await module;
            if (ReferenceEquals(specification, drawn))
                await charts.InvokeVoidAsync("show", plot, specification, self);
        }
        catch (Exception gone) when (gone is JSDisconnectedException or OperationCanceledException)
        {
            drawn = null;
        }
    }

    // The browser frees its side when the element leaves the page.
    public void Dispose()
    {
        drawn = null;
        self?.Dispose();
    }
}
