using Microsoft.AspNetCore.Components.Authorization;
using SupplyChain.Archive.Access;

namespace SupplyChain.Dashboard.Controls;

/// <summary>The person at the browser.</summary>
public sealed class Visitor(AuthenticationStateProvider authentication, Credentials credentials, DatabaseWatch watch)
{
    public async Task<Caller> CallerAsync() => Caller.From((await authentication.GetAuthenticationStateAsync()).User);

    /// <summary>Acts in their name. Returns null, or the sentence that tells them why nothing was done.</summary>
    public async Task<string?> TryAsync(Func<Caller, Task> action)
    {
        try
        {
            // An open page learns of a sign-out only within a second.
            var user = (await authentication.GetAuthenticationStateAsync()).User;
            if (!await credentials.StillHoldAsync(user))
                return "You have been signed out, or your role has changed. Reload the page.";
            await action(Caller.From(user));
            return null;
        }
        catch (Exception refusal) when (refusal is RefusedException or InvalidRequestException or OperatorException)
        {
            return refusal.Message;
        }
        catch (Exception failure) when (watch.Note(failure) is { } trouble)
        {
            return $"{watch.Behind(trouble).Cause} Try again afterwards.";
        }
    }
}
