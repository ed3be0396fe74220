using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace SupplyChain.Dashboard.Charts;

/// <summary>What all charts share: the frame, the export buttons and the link to wwwroot/js/charts.</summary>
public abstract partial class Chart
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new FiniteOrNull() },
    };

    private ElementReference plot;
    private Task<IJSObjectReference>? module;
    private DotNetObjectReference<Chart>? self;
    private string? drawn;

    /// <summary>Stands above the chart, and names the exported file.</summary>
    [Parameter, EditorRequired]
    public string Title { get; set; } = "";

    /// <summary>How to read the chart.</summary>
    [Parameter]
    public string? Caption { get; set; }

    /// <summary>In pixels.</summary>
    [Parameter]
    public int? Height { get; set; }

    private int PlotHeight => Height ?? DefaultHeight;

    protected abstract int DefaultHeight { get; }

    /// <summary>The chart as one of the specifications in wwwroot/js/charts/types.d.ts.</summary>
    protected abstract object Describe();

    [JSInvokable]
    public abstract Task Pick(int first, int second);

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        string specification = JsonSerializer.Serialize(Describe(), Json);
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
        GC.SuppressFinalize(this);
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
