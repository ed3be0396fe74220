using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using SupplyChain.Experiments.Figures;

namespace SupplyChain.Dashboard.Charts;

/// <summary>Shows a figure, with its title, caption and export buttons. The drawing is done in wwwroot/js/charts.</summary>
public sealed partial class FigureView
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new FiniteOrNull() },
    };

    private ElementReference plot;
    private Task<IJSObjectReference>? module;
    private DotNetObjectReference<FigureView>? self;
    private string? drawn;
    private (Figure? Figure, int? Selected) described;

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

    /// <summary>Called with the stretch of the x axis that the user has dragged over, so that the page can show it in more detail.</summary>
    [Parameter]
    public EventCallback<(double From, double To)> OnZoom { get; set; }

    private string Title => Figure.FullTitle();

    private int PlotHeight =>
        Height
        ?? Figure switch
        {
            HeatFigure { Ys.Count: 1 } => 220,
            HeatFigure => 460,
            BarFigure bars => 90 + 22 * Math.Max(3, bars.Bars.Count),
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
    public Task Zoom(double from, double to) => OnZoom.InvokeAsync((from, to));

    private string Describe()
    {
        var json = JsonSerializer.SerializeToNode(Figure, Json)!;
        (json["clickable"], json["zoomable"]) = (OnPick.HasDelegate, OnZoom.HasDelegate);
        if (Figure is HeatFigure map && map.PlaceOf(Selected) is { } place)
            json["selected"] = JsonSerializer.SerializeToNode(
                new { Column = place % map.Xs.Count, Row = place / map.Xs.Count },
                Json
            );
        return json.ToJsonString(Json);
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (ReferenceEquals(Figure, described.Figure) && Selected == described.Selected && drawn is not null)
            return;
        described = (Figure, Selected);
        string specification = Describe();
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

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
