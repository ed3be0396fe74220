using System.Net;

namespace SupplyChain.Host.Access;

/// <summary>Whether the service, and a request to it, stay on this machine. Only then may it run without users.</summary>
internal sealed class Loopback(IEnumerable<string> urls)
{
    public bool IsOnlyAddress { get; } = urls.All(url => Uri.TryCreate(url, UriKind.Absolute, out var uri) && IsName(uri.Host));

    public static bool IsName(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>A proxy on this machine connects from loopback too, but speaks for somebody elsewhere.</summary>
    public bool Carries(HttpContext context) =>
        IsOnlyAddress
        && context.Connection.RemoteIpAddress is { } remote
        && IPAddress.IsLoopback(remote)
        && IsName(context.Request.Host.Host)
        && !context.Request.Headers.Keys.Any(IsProxyHeader);

    private static bool IsProxyHeader(string name) =>
        name.ToUpperInvariant() is "FORWARDED" or "X-FORWARDED-FOR" or "X-ORIGINAL-FOR" or "X-REAL-IP";
}
