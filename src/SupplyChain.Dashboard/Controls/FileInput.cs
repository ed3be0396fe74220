using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using Microsoft.AspNetCore.Components.Rendering;

namespace SupplyChain.Dashboard.Controls;

/// <summary>Disabled until Blazor listens to it, a round trip after it shows: a file chosen earlier would be ignored.</summary>
public sealed class FileInput : InputFile
{
    private bool _listening;

    [Parameter]
    public bool Disabled { get; set; }

    /// <summary>The whole of a file that is known to be small.</summary>
    public static async Task<byte[]> ReadAsync(IBrowserFile file)
    {
        byte[] bytes = new byte[file.Size];
        await using var content = file.OpenReadStream(file.Size);
        await content.ReadExactlyAsync(bytes);
        return bytes;
    }

    protected override void BuildRenderTree(RenderTreeBuilder builder)
    {
        AdditionalAttributes ??= new Dictionary<string, object>();
        AdditionalAttributes["disabled"] = Disabled || !_listening;
        base.BuildRenderTree(builder);
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        await base.OnAfterRenderAsync(firstRender);
        if (!firstRender)
            return;
        _listening = true;
        StateHasChanged();
    }
}
