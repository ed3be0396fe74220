using System.Net;
using System.Text.RegularExpressions;

namespace SupplyChain.Host.Commands;

/// <summary>A container's health check, since .NET's images hold no curl.</summary>
internal static partial class HealthCommand
{
    public static Command Create()
    {
        var command = new Command("health", "Exit with 0 if the service or worker that listens on --urls is ready.")
        {
            SettingOptions.Urls,
            SettingOptions.File,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                string listening = SettingOptions.Read(parsed).Urls?.FirstOrDefault() ?? Settings.DefaultUrl;
                string url = EveryAddress().Replace(listening, "://127.0.0.1").TrimEnd('/') + "/health/ready";
                using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
                {
                    Timeout = TimeSpan.FromSeconds(10),
                };
                try
                {
                    using var response = await client.GetAsync(new Uri(url), cancellation);
                    string verdict = await response.Content.ReadAsStringAsync(cancellation);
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
        );
        return command;
    }

    [GeneratedRegex(@"://(\*|\+|0\.0\.0\.0|\[::\])")]
    private static partial Regex EveryAddress();
}
