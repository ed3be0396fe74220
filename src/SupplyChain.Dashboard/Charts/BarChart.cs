using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace SupplyChain.Dashboard.Charts;

/// <summary>Horizontal bars, the first at the top. It grows with their number.</summary>
public sealed class BarChart : Chart
{
    [Parameter, EditorRequired]
    public IReadOnlyList<ChartBar> Bars { get; set; } = [];

    /// <summary>What the bars' length measures.</summary>
    [Parameter, EditorRequired]
    public string ValueLabel { get; set; } = "";

    /// <summary>What each bar stands for, such as "Firm".</summary>
    [Parameter, EditorRequired]
    public string CategoryLabel { get; set; } = "";

    [Parameter]
    public int? Selected { get; set; }

    /// <summary>Called with the bar's position.</summary>
    [Parameter]
    public EventCallback<int> OnBarClick { get; set; }

    protected override int DefaultHeight => 90 + 22 * Math.Max(3, Bars.Count);

    protected override object Describe() =>
        new
        {
            Type = "bar",
            Bars,
            ValueLabel,
            CategoryLabel,
            Selected,
            Clickable = OnBarClick.HasDelegate,
        };

    [JSInvokable]
    public override Task Pick(int first, int second) =>
        (uint)second < Bars.Count ? OnBarClick.InvokeAsync(second) : Task.CompletedTask;
}
