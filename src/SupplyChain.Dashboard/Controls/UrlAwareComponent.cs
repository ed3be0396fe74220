using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.Hosting;

namespace SupplyChain.Dashboard.Controls;

/// <summary>A component whose state is in the query string: <c>OnParametersSet</c> also runs whenever that changes.</summary>
public abstract class UrlAwareComponent : ComponentBase, IDisposable
{
    private readonly CancellationTokenSource _lifetime = new();
    private CancellationTokenRegistration _serviceStopping;
    private string? _path;

    [Inject]
    protected NavigationManager Navigation { get; set; } = null!;

    [Inject]
    protected ViewAddress Address { get; set; } = null!;

    [Inject]
    private IHostApplicationLifetime Application { get; set; } = null!;

    /// <summary>Cancelled when the component leaves the page, or the service stops.</summary>
    protected CancellationToken Gone => _lifetime.Token;

    protected bool DatabaseIsAway { get; private set; }

    private string Path => new Uri(Address.Uri).AbsolutePath;

    public override Task SetParametersAsync(ParameterView parameters)
    {
        if (_path is null)
        {
            Address.Changed += OnAddressChanged;
            _serviceStopping = Application.ApplicationStopping.Register(_lifetime.Cancel);
        }
        _path = Path;
        return base.SetParametersAsync(parameters);
    }

    public void Dispose()
    {
        Address.Changed -= OnAddressChanged;
        _serviceStopping.Dispose();
        _lifetime.Cancel();
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs work that nothing awaits. A failure goes to the page's error boundary.</summary>
    protected void Start(Func<Task> work) =>
        _ = InvokeAsync(async () =>
        {
            try
            {
                await work();
            }
            catch (Exception failure)
            {
                if (!Gone.IsCancellationRequested)
                    await DispatchExceptionAsync(failure);
            }
        });

    /// <summary>Repeats some work, and renders after it, for as long as the component is on the page.</summary>
    protected void Poll(Func<TimeSpan> pause, Func<Task> work, Func<bool>? isDue = null) =>
        Start(async () =>
        {
            while (true)
            {
                await Task.Delay(pause(), Gone);
                if (isDue?.Invoke() == false)
                    continue;
                await OutlastDatabaseTroubleAsync(work);
                StateHasChanged();
            }
        });

    /// <summary>Runs some work, and answers whether the database was there for it.</summary>
    protected async Task<bool> OutlastDatabaseTroubleAsync(Func<Task> work)
    {
        try
        {
            await work();
            DatabaseIsAway = false;
        }
        catch (Exception failure) when (DatabaseTrouble.Caused(failure))
        {
            DatabaseIsAway = true;
        }
        return !DatabaseIsAway;
    }

    private void OnAddressChanged()
    {
        if (!Gone.IsCancellationRequested && Path == _path)
            Start(() => SetParametersAsync(ParameterView.Empty));
    }
}
