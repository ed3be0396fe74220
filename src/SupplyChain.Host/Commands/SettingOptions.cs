using System.CommandLine;
using SupplyChain.Host.Hosting;

namespace SupplyChain.Host.Commands;

/// <summary>The options that are also settings: <c>--workers</c> is <c>Workers</c> and <c>SUPPLYCHAIN_WORKERS</c>.</summary>
internal static class SettingOptions
{
    public static Option<string> Urls { get; } =
        Setting("urls", "URL", $"Where to listen; separate several with ';'. Default: {Settings.DefaultUrl}.");

    public static Option<string> Data { get; } =
        Setting("data", "DIR", $"The folder of the embedded PostgreSQL. Default: {Settings.DefaultDataFolder}.");

    public static Option<string> Database { get; } =
        Setting("database", "CONNECTION", "A PostgreSQL of your own: an Npgsql connection string or a postgres:// URL.");

    public static Option<string> Workers { get; } =
        Setting("workers", "N", "How many chunks to simulate at once. Default: one a core.");

    public static Option<string> Logs { get; } = Setting("logs", "text|json", "The format of the log. Default: text.");

    public static Option<string> File { get; } = Setting("settings", "FILE", "A JSON file of settings.");

    public static Settings Read(ParseResult parsed) =>
        Settings
            .Load(
                from option in new[] { Urls, Data, Database, Workers, Logs, File }
                let value = parsed.GetValue(option)
                where value is not null
                select KeyValuePair.Create(option.Name.TrimStart('-'), (string?)value)
            )
            .Checked();

    private static Option<string> Setting(string name, string value, string description) =>
        new($"--{name}")
        {
            HelpName = value,
            Description = $"{description} [{Settings.EnvironmentPrefix}{name.ToUpperInvariant()}]",
            Recursive = true,
        };
}
