using Scalar.AspNetCore;

namespace SupplyChain.Host.Access;

/// <summary>Keeps other web sites from using a visitor's browser against the service.</summary>
internal sealed class BrowserGuards(RequestDelegate next, Loopback loopback, Credentials credentials)
{
    // The charts set styles inline and draw their cells as an image. Only a script with a nonce may be inline.
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        + "font-src 'self' data:; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    public async Task InvokeAsync(HttpContext context)
    {
        context.Response.OnStarting(() =>
        {
            var headers = context.Response.Headers;
            string nonce = context.Items[ScalarOptions.NonceHttpContextItemKey] is string value ? $" 'nonce-{value}'" : "";
            headers.ContentSecurityPolicy = $"{Policy}; script-src 'self'{nonce}";
            headers.XContentTypeOptions = "nosniff";
            headers["Referrer-Policy"] = "same-origin";
            return Task.CompletedTask;
        });

        // A site can point its own name at 127.0.0.1, and would then count as the same origin.
        if (loopback.IsOnlyAddress && !loopback.Carries(context) && !await credentials.AnyUsersAsync(context.RequestAborted))
        {
            await ProblemResponse.WriteAsync(
                context,
                StatusCodes.Status403Forbidden,
                "With no users, this service answers only requests made on its own machine, with Host localhost or 127.0.0.1. "
                    + "To reach it by another name or through a proxy, add a user with 'supplychain user add NAME'."
            );
        }
        else if (CanChangeSomething(context) && IsForeign(context.Request))
        {
            await ProblemResponse.WriteAsync(
                context,
                StatusCodes.Status403Forbidden,
                "The request's Origin is another site. If a proxy stands in between, it must pass the Host header on."
            );
        }
        else
        {
            await next(context);
        }
    }

    public static bool IsRead(HttpRequest request) => HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>A WebSocket starts as a GET, and browsers let any site open one.</summary>
    private static bool CanChangeSomething(HttpContext context) =>
        !IsRead(context.Request) || context.Request.Path.StartsWithSegments("/_blazor", StringComparison.OrdinalIgnoreCase);

    private static bool IsForeign(HttpRequest request)
    {
        if (request.Headers.Origin.Count == 0)
            return request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site";

        // The scheme is the origin's, since a proxy may have ended TLS. It also says which port goes without saying.
        return !Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            || !Uri.TryCreate($"{origin.Scheme}://{request.Host.ToUriComponent()}", UriKind.Absolute, out var own)
            || (origin.IdnHost, origin.Port) != (own.IdnHost, own.Port);
    }
}
