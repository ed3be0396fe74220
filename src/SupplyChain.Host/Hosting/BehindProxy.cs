using Microsoft.AspNetCore.HttpOverrides;
using SupplyChain.Api;

namespace SupplyChain.Host.Hosting;

/// <summary>Makes a request look as its sender made it, and an answer survive the way back through a reverse proxy.</summary>
internal static class BehindProxy
{
    /// <summary>Call it before anything that reads the request's address.</summary>
    public static void UseProxyAwareness(this WebApplication app, Settings settings)
    {
        // A proxy on this machine is believed. With this setting, the framework has already believed any.
        if (!"true".Equals(app.Configuration["ForwardedHeaders_Enabled"], StringComparison.OrdinalIgnoreCase))
            app.UseForwardedHeaders(
                new() { ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto }
            );

        var pathBase = settings.PathBase;
        app.Use(
            (context, next) =>
            {
                var request = context.Request;
                if (request.Host.Port == (request.IsHttps ? 443 : 80))
                    request.Host = new(request.Host.Host);

                // Some proxies take the prefix off and some leave it on.
                if (request.Path.StartsWithSegments(pathBase, out var rest))
                    request.Path = rest.HasValue ? rest : "/";
                request.PathBase = pathBase;

                context.Response.OnStarting(() => FinishHeaders(context.Response, pathBase));
                return next(context);
            }
        );
    }

    private static Task FinishHeaders(HttpResponse response, PathString pathBase)
    {
        // nginx would hold events back until it had a buffer full.
        if (response.ContentType?.StartsWith("text/event-stream", StringComparison.Ordinal) == true)
            response.Headers["X-Accel-Buffering"] = "no";

        // Routes name what they have made from the API's root, and need not know of the prefix.
        string location = response.Headers.Location.ToString();
        if (location.StartsWith($"{ApiServices.Root}/", StringComparison.Ordinal))
            response.Headers.Location = pathBase.ToUriComponent() + location;
        return Task.CompletedTask;
    }
}
