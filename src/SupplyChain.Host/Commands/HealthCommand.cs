using System.Net;
using System.Text.RegularExpressions;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Host.Commands;

/// <summary>A container's health check, since .NET's images hold no curl.</summary>
internal static partial class HealthCommand
{
    public static Command Create() =>
        Define(
            "health",
            "Exit with 0 if the service or worker that listens on --urls is ready.",
            [SettingOptions.Urls, SettingOptions.File],
            AskAsync
        );

    private static async Task AskAsync(Invocation call)
    {
        string listening = SettingOptions.Read(call).Urls?.FirstOrDefault() ?? Settings.DefaultUrl;
        string url = EveryAddress().Replace(listening, "://127.0.0.1").TrimEnd('/') + "/health/ready";
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };
        try
        {
            using var response = await client.GetAsync(new Uri(url), call.Cancellation);
            string verdict = await response.Content.ReadAsStringAsync(call.Cancellation);
            if (response.StatusCode == HttpStatusCode.ServiceUnavailable)
                throw new OperatorException($"{url} is not ready. {verdict}");
            response.EnsureSuccessStatusCode();
            Console.WriteLine(verdict);
        }
        catch (Exception e)
            when (e is HttpRequestException or TaskCanceledException or UriFormatException or NotSupportedException)
        {
            throw new OperatorException($"{url} is not ready: {e.Message}", e);
        }
    }

    [GeneratedRegex(@"://(\*|\+|0\.0\.0\.0|\[::\])")]
    private static partial Regex EveryAddress();
}
