using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Importing;

namespace SupplyChain.Dashboard.Networks;

/// <summary>Reads a chosen file again after each change to its layout, and stores the last reading when asked.</summary>
public abstract class UploadForm : ComponentBase, IDisposable
{
    private static readonly TimeSpan Typing = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource _gone = new();
    private CancellationTokenSource? _reading;
    private Task _work = Task.CompletedTask;
    private IReadOnlyList<ImportFault> _unsaved = [];

    [Inject]
    protected NetworkStore Store { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    [Inject]
    private Visitor Visitor { get; set; } = null!;

    protected CancellationToken Gone => _gone.Token;

    protected Dictionary<string, string> Given { get; private set; } = [];

    protected IReadOnlyList<ImportFault> Faults { get; private set; } = [];

    /// <summary>That a workbook has several sheets to choose from is a question, and no fault.</summary>
    protected bool AsksForSheet => Faults is [{ Option: "sheet" }] && Preview?.Sheets.Count > 1 && !Given.ContainsKey("sheet");

    protected IReadOnlyList<ImportFault> ShownFaults => AsksForSheet ? [] : [.. Faults, .. _unsaved];

    protected ImportFile? File { get; private set; }

    protected string? FileName { get; private set; }

    protected ImportPreview? Preview { get; private set; }

    /// <summary>What would be stored: the preview's network, with whatever is carried over to it.</summary>
    protected ImportedNetwork? Imported { get; private set; }

    protected ImportProgress? Progress { get; private set; }

    protected bool IsSaving { get; private set; }

    protected bool NeedsOption { get; private set; }

    public void Dispose()
    {
        _gone.Cancel();
        File?.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract ImportPreview Read(
        ImportFile file,
        ImportOptions options,
        Action<ImportProgress> report,
        CancellationToken cancellation
    );

    protected abstract Task<NetworkView> StoreAsync(ImportedNetwork imported, Caller caller);

    protected Guid? Earlier(string option) => Guid.TryParse(Given.GetValueOrDefault(option), out var id) ? id : null;

    protected Task ChooseAsync(InputFileChangeEventArgs change, bool isFinalDemand = false)
    {
        if (change.FileCount == 0)
            return Task.CompletedTask;
        var chosen = change.File;
        return Start(async cancellation =>
        {
            if (!isFinalDemand)
            {
                File?.Dispose();
                // Options that were typed ahead of the first file are meant for it.
                Given = FileName is null ? Given : Given.Where(option => option.Key == "criticalShare").ToDictionary();
                (File, Preview, FileName) = (null, null, Path.GetFileNameWithoutExtension(chosen.Name));
            }
            var received = await chosen.ReceiveAsync(
                Store.ImportLimits,
                bytes => Show(new("Sending the file", (double)bytes / chosen.Size), cancellation),
                cancellation
            );
            if (isFinalDemand && File is not null)
            {
                File.FinalDemand?.Dispose();
                File.FinalDemand = received;
            }
            else
            {
                File = received;
            }
            await ReadAsync(cancellation);
        });
    }

    protected Task Type(string option, string text) =>
        Change(
            new(Given.Where(other => other.Key != option).Append(new(option, text)).Where(other => other.Value != "")),
            Typing
        );

    protected Task Change(Dictionary<string, string> options) => Change(options, TimeSpan.Zero);

    private Task Change(Dictionary<string, string> options, TimeSpan pause)
    {
        Given = options;
        // A file that is still on its way is read with these when it arrives.
        return File is null
            ? Task.CompletedTask
            : Start(async cancellation =>
            {
                await Task.Delay(pause, cancellation);
                await ReadAsync(cancellation);
            });
    }

    private async Task ReadAsync(CancellationToken cancellation)
    {
        var (chosen, options) = (File!, ImportOptions.Parse(Given.GetValueOrDefault));
        var read = await Task.Run(() => Read(chosen, options, now => Show(now, cancellation), cancellation), cancellation);
        var imported = read.Imported is null
            ? null
            : await Store.CarryOverAsync(read.Imported, Earlier("attributesOf"), Earlier("layoutOf"), cancellation);
        cancellation.ThrowIfCancellationRequested();
        (Preview, Imported) = (read, imported);
        if (read.Faults.Count > 0)
            throw new NetworkImportException(read.Faults);
    }

    /// <summary>Takes a step in place of any that is under way.</summary>
    private Task Start(Func<CancellationToken, Task> step)
    {
        _reading?.Cancel();
        _reading = CancellationTokenSource.CreateLinkedTokenSource(_gone.Token);
        Progress = new("Reading the file", 0);
        return _work = RunAsync(_reading.Token);

        async Task RunAsync(CancellationToken cancellation)
        {
            try
            {
                var found = await Visitor.TryImportAsync(_ => step(cancellation));
                cancellation.ThrowIfCancellationRequested();
                (Faults, _unsaved, Progress) = (found, [], null);
                NeedsOption |= Faults.Any(fault => fault.Option is not (null or "criticalShare" or "sheet" or "where"));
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
                || Progress is null
                || (now.Stage == Progress.Stage && now.Share < Progress.Share + 0.01)
            )
                return;
            Progress = now;
            StateHasChanged();
        });

    protected async Task ImportAsync()
    {
        while (!_work.IsCompleted)
            await _work;
        if (Faults.Count == 0 && Preview is not null && Imported is { } imported)
            await SaveAsync(caller => StoreAsync(imported, caller));
    }

    protected async Task SaveAsync(Func<Caller, Task<NetworkView>> save)
    {
        if (IsSaving)
            return;
        (IsSaving, Progress) = (true, new("Storing the network", 1));
        StateHasChanged();
        _unsaved = await Visitor.TryImportAsync(async caller => Navigation.NavigateTo($"networks/{(await save(caller)).Id}"));
        (IsSaving, Progress) = (false, null);
    }
}
