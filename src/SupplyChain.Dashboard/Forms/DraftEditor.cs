using Microsoft.AspNetCore.Components;

namespace SupplyChain.Dashboard.Forms;

/// <summary>A part of the form. It changes the draft in place, and tells the page.</summary>
public abstract class DraftEditor : ComponentBase
{
    // Ranges end at numbers like this only to keep the arithmetic finite, which says nothing to someone filling in a form.
    private const double NoRealLimit = 1e9;

    [Parameter, EditorRequired]
    public Draft Draft { get; set; } = null!;

    [Parameter]
    public FormFaults Faults { get; set; } = FormFaults.None;

    [Parameter]
    public EventCallback OnChange { get; set; }

    protected Task Edit(Action change)
    {
        change();
        return OnChange.InvokeAsync();
    }

    protected Task Set(string path, string? text) => Edit(() => Draft[path] = text ?? "");

    /// <summary>A label or a hint in the network's units.</summary>
    protected string Say(string words) => Draft.Units.Say(words);

    protected static string InWords(ValueRange range)
    {
        string min = Format.Number(range.Min),
            max = Format.Number(range.Max);
        string words = (range.Max >= NoRealLimit, range.ExcludesMin) switch
        {
            (true, true) => $"Above {min}.",
            (true, false) => $"At least {min}.",
            (false, true) => $"Above {min}, {(range.ExcludesMax ? "below" : "at most")} {max}.",
            _ => range.ExcludesMax ? $"At least {min}, below {max}." : $"From {min} to {max}.",
        };
        return words.Replace(' ', '\u00a0');
    }
}
