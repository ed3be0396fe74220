using Microsoft.AspNetCore.Components.Forms;
using Microsoft.JSInterop;
using SupplyChain.Archive.Access;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Importing;

namespace SupplyChain.Dashboard.Networks;

/// <summary>What the forms that import a visitor's file have in common.</summary>
internal static class BrowserImport
{
    public const string Formats = ".csv,.tsv,.txt,.tab,.xlsx,.xlsm,.xlsb,.xls,.zip,.gz,.graphml,.xml,.json";

    public static async Task<ImportFile> ReceiveAsync(
        this IBrowserFile file,
        ImportLimits limits,
        Action<long>? received,
        CancellationToken cancellation
    )
    {
        ImportFile.CheckSize(file.Size, limits);
        await using var content = file.Size == 0 ? Stream.Null : file.OpenReadStream(file.Size, cancellation);
        return await ImportFile.ReceiveAsync(content, limits, received, cancellation);
    }

    /// <summary>Takes a step of an import in the visitor's name, and gives the reasons if it failed.</summary>
    public static async Task<IReadOnlyList<ImportFault>> TryImportAsync(this Visitor visitor, Func<Caller, Task> step)
    {
        try
        {
            return await visitor.TryAsync(step) is { } refusal ? [new(refusal)] : [];
        }
        catch (NetworkImportException refusal)
        {
            return refusal.Faults;
        }
        catch (Exception lost) when (lost is JSException or InvalidOperationException or TimeoutException)
        {
            return [new("The browser could not send the file. If it has changed since you chose it, choose it again.")];
        }
    }
}
