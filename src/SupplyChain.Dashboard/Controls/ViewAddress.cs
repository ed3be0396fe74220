using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;

namespace SupplyChain.Dashboard.Controls;

/// <summary>Keeps a view's state in the query string, so that a link shows a colleague the same picture.</summary>
public static class UrlState
{
    public static string? Query(this NavigationManager navigation, string name) =>
        QueryHelpers.ParseQuery(new Uri(navigation.Uri).Query).TryGetValue(name, out var values) ? values[0] : null;

    public static double? QueryNumber(this NavigationManager navigation, string name) =>
        Format.TryParse(navigation.Query(name), out double value) ? value : null;

    /// <summary>The present address with some values changed. Null or empty removes one.</summary>
    public static string With(this NavigationManager navigation, params (string Name, string? Value)[] changes) =>
        navigation.GetUriWithQueryParameters(
            changes.ToDictionary(change => change.Name, object? (change) => change.Value is "" ? null : change.Value)
        );

    /// <summary>Changes values without adding to the browser's history.</summary>
    public static void SetQuery(this NavigationManager navigation, params (string Name, string? Value)[] changes) =>
        navigation.NavigateTo(navigation.With(changes), replace: true);
}
