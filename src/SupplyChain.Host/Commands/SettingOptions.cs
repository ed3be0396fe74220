namespace SupplyChain.Host.Commands;

/// <summary>The options that are also settings: <c>--workers</c> is <c>Workers</c> and <c>SUPPLYCHAIN_WORKERS</c>.</summary>
internal static class SettingOptions
{
    public static Option<string> Urls { get; } =
        Setting("urls", "URL", $"Where to listen; separate several with ';'. Default: {Settings.DefaultUrl}.");

    public static Option<string> HealthUrls { get; } = Setting("urls", "URL", "Where to answer health checks. Default: nowhere.");

    public static Option<string> Data { get; } =
        Setting("data", "DIR", $"The folder of the embedded PostgreSQL. Default: {Settings.DefaultDataFolder}.");

    public static Option<string> Database { get; } =
        Setting("database", "CONNECTION", "A PostgreSQL of your own: an Npgsql connection string or a postgres:// URL.");

    public static Option<string> Workers { get; } =
        Setting("workers", "N", "How many chunks to simulate at once. Default: one a core.");

    public static Option<string> Logs { get; } = Setting("logs", "text|json", "The format of the log. Default: text.");

    public static Option<string> File { get; } = Setting("settings", "FILE", "A JSON file of settings.");

    public static IEnumerable<Option> OfArchive => [Data, Database, File];

    public static IEnumerable<Option> OfWork => [Workers, Logs, File];

    public static Settings Read(Invocation call)
    {
        var given = new Dictionary<string, string?>();
        foreach (var option in new[] { Urls, HealthUrls, Data, Database, Workers, Logs, File })
        {
            if (call.Value(option) is not { } value)
                continue;
            // An unset shell variable must not quietly select the default archive.
            if (string.IsNullOrWhiteSpace(value))
                throw CommandException.BadInput($"{option.Name} is empty.");
            given[option.Name.TrimStart('-')] = value;
        }
        return CommandException.CheckingInput(() => Settings.Load(given).Checked());
    }

    private static Option<string> Setting(string name, string value, string description) =>
        new($"--{name}")
        {
            HelpName = value,
            Description = $"{description} [{Settings.EnvironmentPrefix}{name.ToUpperInvariant()}]",
            Recursive = true,
        };
}
