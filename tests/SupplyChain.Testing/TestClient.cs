namespace SupplyChain.Testing;

internal static class TestClient
{
    public static HttpClient For(Uri address, string? token)
    {
        var handler = new SocketsHttpHandler
        {
            UseCookies = false,
            AllowAutoRedirect = false,
            UseProxy = false,
        };
        var client = new HttpClient(handler) { BaseAddress = address, Timeout = Wait.Patience };
        if (token is not null)
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
        return client;
    }
}
