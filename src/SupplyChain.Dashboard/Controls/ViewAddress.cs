using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.JSInterop;

namespace SupplyChain.Dashboard.Controls;

/// <summary>Keeps a view's state in the query string, so that a link shows a colleague the same picture.</summary>
/// <remarks>
/// A change holds here at once, and the browser is told afterwards. <see cref="NavigationManager"/> waits for the browser, so
/// with it the second of two quick changes would undo the first.
/// </remarks>
public sealed class ViewAddress : IDisposable
{
    private readonly NavigationManager _navigation;
    private readonly IJSRuntime _browser;

    public ViewAddress(NavigationManager navigation, IJSRuntime browser)
    {
        (_navigation, _browser, Uri) = (navigation, browser, navigation.Uri);
        navigation.LocationChanged += OnLocationChanged;
    }

    public event Action? Changed;

    public string Uri { get; private set; }

    public string? Query(string name) =>
        QueryHelpers.ParseQuery(new Uri(Uri).Query).TryGetValue(name, out var values) ? values[0] : null;

    public double? QueryNumber(string name) => Format.TryParse(Query(name), out double value) ? value : null;

    /// <summary>The present address with some values changed. Null or empty removes one.</summary>
    public string With(params (string Name, string? Value)[] changes) =>
        _navigation.GetUriWithQueryParameters(
            Uri,
            changes.ToDictionary(change => change.Name, object? (change) => change.Value is "" ? null : change.Value)
        );

    /// <summary>Changes values without adding to the browser's history.</summary>
    public void SetQuery(params (string Name, string? Value)[] changes)
    {
        Uri = With(changes);
        _ = _browser.InvokeVoidAsync("replaceAddress", _navigation.Uri, Uri).AsTask();
        Changed?.Invoke();
    }

    public void Dispose() => _navigation.LocationChanged -= OnLocationChanged;

    private void OnLocationChanged(object? sender, LocationChangedEventArgs change)
    {
        Uri = change.Location;
        Changed?.Invoke();
    }
}
