using Microsoft.AspNetCore.Components.Authorization;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Dashboard.Controls;

/// <summary>The person at the browser.</summary>
public sealed class Visitor(AuthenticationStateProvider authentication, DatabaseWatch watch)
{
    public async Task<Caller> CallerAsync() => Caller.From((await authentication.GetAuthenticationStateAsync()).User);

    /// <summary>Acts in their name. Returns null, or the sentence that tells them why nothing was done.</summary>
    public async Task<string?> TryAsync(Func<Caller, Task> action)
    {
        try
        {
            await action(await CallerAsync());
            return null;
        }
        catch (Exception refusal) when (refusal is RefusedException or InvalidRequestException)
        {
            return refusal.Message;
        }
        catch (Exception failure) when (watch.Note(failure) is { } trouble)
        {
            return $"{watch.Behind(trouble).Cause} Try again afterwards.";
        }
    }
}
