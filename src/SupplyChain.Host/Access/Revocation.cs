using System.Security.Claims;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;

namespace SupplyChain.Host.Access;

/// <summary>Ends what outlasts one request, an event stream or an open dashboard, once its token or role no longer holds.</summary>
internal static class Revocation
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    public static void UseRevocation(this IApplicationBuilder app)
    {
        var credentials = app.ApplicationServices.GetRequiredService<Credentials>();
        app.Use(
            async (context, next) =>
            {
                var user = context.User;
                var request = next(context);
                if (user.Identity?.IsAuthenticated == true && await WithdrawnBeforeAsync(request, user, credentials))
                {
                    // An honest dashboard reloads itself in this moment; any other connection is cut.
                    if (await Task.WhenAny(request, Task.Delay(Interval)) != request)
                        context.Abort();
                }

                await request;
            }
        );
    }

    private static async Task<bool> WithdrawnBeforeAsync(Task end, ClaimsPrincipal user, Credentials credentials)
    {
        while (!end.IsCompleted && await Task.WhenAny(end, Task.Delay(Interval)) != end)
        {
            try
            {
                if (!await credentials.StillHoldAsync(user))
                    return true;
            }
            catch (Exception e) when (DatabaseTrouble.Caused(e))
            {
                // Without the database the caller can neither read nor change anything.
            }
        }

        return false;
    }

    /// <summary>Reloads an open dashboard, which leads to the sign-in page or shows the page in the new role.</summary>
    internal sealed class ReloadWhenWithdrawn(
        AuthenticationStateProvider authentication,
        NavigationManager navigation,
        Credentials credentials
    ) : CircuitHandler
    {
        private TaskCompletionSource connected = new();

        public override async Task OnConnectionUpAsync(Circuit circuit, CancellationToken cancellationToken)
        {
            connected = new TaskCompletionSource();
            _ = WatchAsync(connected.Task, (await authentication.GetAuthenticationStateAsync()).User);
        }

        public override Task OnConnectionDownAsync(Circuit circuit, CancellationToken cancellationToken)
        {
            connected.TrySetResult();
            return Task.CompletedTask;
        }

        private async Task WatchAsync(Task end, ClaimsPrincipal user)
        {
            if (await WithdrawnBeforeAsync(end, user, credentials))
                navigation.Refresh(forceReload: true);
        }
    }
}
