using Microsoft.AspNetCore.Components;

namespace SupplyChain.Dashboard.Networks;

/// <summary>A numeric column of a table of firms.</summary>
/// <param name="Value">What the column is sorted by, and shows unless it has a text.</param>
public sealed record FirmColumn<TFirm>(string Heading, Func<TFirm, double?> Value, Func<TFirm, string>? Text = null)
{
    /// <summary>Whether a first click puts the smallest values first.</summary>
    public bool SmallestFirst { get; init; }

    /// <summary>What a cell holds in place of text.</summary>
    public RenderFragment<TFirm>? Cell { get; init; }
}
