using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Experiments;
using SupplyChain.Importing;

namespace SupplyChain.Dashboard.Networks;

/// <summary>Reads a chosen file again after each change to its layout, and stores the last reading when asked.</summary>
public sealed partial class NetworkUpload(NetworkStore store, NavigationManager navigation, Visitor visitor) : IDisposable
{
    private static readonly TimeSpan Typing = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource gone = new();
    private CancellationTokenSource? reading;
    private Task work = Task.CompletedTask;
    private Dictionary<string, string> given = [];
    private IReadOnlyList<ImportFault> faults = [],
        unsaved = [];
    private ImportFile? file;
    private ImportPreview? preview;
    private ImportProgress? progress;
    private string? fileName;
    private string name = "";
    private bool saving,
        needsOption;

    private NetworkStore Store => store;

    public void Dispose()
    {
        gone.Cancel();
        file?.Dispose();
    }

    private bool Applies(ImportOption option) =>
        given.ContainsKey(option.Name)
        || faults.Any(fault => fault.Option == option.Name)
        || option.Scope switch
        {
            OptionScope.List => preview is not { IsTable: true } || preview.Layout[option.Name] is not null,
            OptionScope.Table => preview is not { IsList: true },
            _ => true,
        };

    private Task ChooseAsync(InputFileChangeEventArgs change, bool isFinalDemand)
    {
        if (change.FileCount == 0)
            return Task.CompletedTask;
        var chosen = change.File;
        return Start(async cancellation =>
        {
            if (!isFinalDemand)
            {
                file?.Dispose();
                // Options that were typed ahead of the first file are meant for it.
                given = fileName is null ? given : given.Where(option => option.Key == "criticalShare").ToDictionary();
                (file, preview, fileName) = (null, null, Path.GetFileNameWithoutExtension(chosen.Name));
            }
            var received = await chosen.ReceiveAsync(
                store.ImportLimits,
                bytes => Show(new("Sending the file", (double)bytes / chosen.Size), cancellation),
                cancellation
            );
            if (isFinalDemand && file is not null)
            {
                file.FinalDemand?.Dispose();
                file.FinalDemand = received;
            }
            else
            {
                file = received;
            }
            await ReadAsync(cancellation);
        });
    }

    private Task Type(string option, string text) =>
        Change(
            new(given.Where(other => other.Key != option).Append(new(option, text)).Where(other => other.Value != "")),
            Typing
        );

    private Task Change(Dictionary<string, string> options) => Change(options, TimeSpan.Zero);

    private Task Change(Dictionary<string, string> options, TimeSpan pause)
    {
        given = options;
        // A file that is still on its way is read with these when it arrives.
        return file is null
            ? Task.CompletedTask
            : Start(async cancellation =>
            {
                await Task.Delay(pause, cancellation);
                await ReadAsync(cancellation);
            });
    }

    private async Task ReadAsync(CancellationToken cancellation)
    {
        var (chosen, options) = (file!, ImportOptions.Parse(given.GetValueOrDefault));
        var read = await Task.Run(
            () => new ImportPreview(chosen, options, store.ImportLimits, now => Show(now, cancellation), cancellation),
            cancellation
        );
        cancellation.ThrowIfCancellationRequested();
        preview = read;
        if (read.Faults.Count > 0)
            throw new NetworkImportException(read.Faults);
    }

    /// <summary>Takes a step in place of any that is under way.</summary>
    private Task Start(Func<CancellationToken, Task> step)
    {
        reading?.Cancel();
        reading = CancellationTokenSource.CreateLinkedTokenSource(gone.Token);
        progress = new("Reading the file", 0);
        return work = RunAsync(reading.Token);

        async Task RunAsync(CancellationToken cancellation)
        {
            try
            {
                var found = await visitor.TryImportAsync(_ => step(cancellation));
                cancellation.ThrowIfCancellationRequested();
                (faults, unsaved, progress) = (found, [], null);
                needsOption |= faults.Any(fault => fault.Option is not (null or "criticalShare" or "sheet" or "where"));
            }
            catch (Exception) when (cancellation.IsCancellationRequested)
            {
                // A later step has taken over, and may have closed the file.
            }
        }
    }

    private void Show(ImportProgress now, CancellationToken cancellation) =>
        _ = InvokeAsync(() =>
        {
            if (
                cancellation.IsCancellationRequested
                || progress is null
                || (now.Stage == progress.Stage && now.Share < progress.Share + 0.01)
            )
                return;
            progress = now;
            StateHasChanged();
        });

    private async Task ImportAsync()
    {
        while (!work.IsCompleted)
            await work;
        if (faults.Count == 0 && preview?.Imported is { } imported)
            await SaveAsync(caller =>
                store.SaveAsync(imported, string.IsNullOrWhiteSpace(name) ? fileName : name, caller, null, gone.Token)
            );
    }

    private Task ImportExampleAsync(string title, string example) =>
        SaveAsync(caller =>
            store.ImportAsync(
                new MemoryStream(Example.ReadFile(example)),
                title,
                new(),
                caller,
                Example.UnitsOf(example),
                gone.Token
            )
        );

    private async Task SaveAsync(Func<Caller, Task<NetworkView>> save)
    {
        if (saving)
            return;
        (saving, progress) = (true, new("Storing the network", 1));
        StateHasChanged();
        unsaved = await visitor.TryImportAsync(async caller => navigation.NavigateTo($"networks/{(await save(caller)).Id}"));
        (saving, progress) = (false, null);
    }
}
