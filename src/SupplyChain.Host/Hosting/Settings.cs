using System.Globalization;
using SupplyChain.Experiments;
using SupplyChain.Host.Access;
using SupplyChain.Importing;
using SupplyChain.Jobs;

namespace SupplyChain.Host.Hosting;

/// <summary>The program's settings. An option beats an environment variable, which beats the settings file.</summary>
internal sealed class Settings(IConfiguration all)
{
    public const string EnvironmentPrefix = ClientCommands.EnvironmentPrefix;
    public const string DefaultUrl = ClientCommands.DefaultUrl;
    private const int MaxWorkers = 1024;

    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:SupplyChain"] = "Information",
        // It warns of every chunk that is handed back at a normal stop.
        ["Logging:LogLevel:Hangfire.Server.Worker"] = "Error",
        // It notes every 401 and 403, without saying whose or why.
        ["Logging:LogLevel:SupplyChain.Host.Access.TokenAuthentication"] = "Warning",
        // Each of these would repeat, with a stack trace, a fault that the program reports in a sentence.
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
        ["Logging:LogLevel:Microsoft.EntityFrameworkCore"] = "Critical",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "Critical",
        ["Logging:LogLevel:Microsoft.AspNetCore.Authentication.OpenIdConnect"] = "Critical",
        ["Logging:LogLevel:Microsoft.AspNetCore.DataProtection"] = "Critical",
    };

    public static string DefaultDataFolder =>
        Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "supplychain"
        );

    public IConfiguration All => all;

    /// <summary>Null unless somebody chose where to listen.</summary>
    public string[]? Urls => Text("Urls")?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>Where a service really listens: Kestrel's own endpoints, if any are set, replace <see cref="Urls"/>.</summary>
    public string[] Listening =>
        all.GetSection("Kestrel:Endpoints").GetChildren().Select(endpoint => endpoint["Url"] ?? "").ToArray()
            is { Length: > 0 } endpoints
            ? endpoints
            : Urls ?? [DefaultUrl];

    public string DataFolder => Path.GetFullPath(Text("Data") ?? DefaultDataFolder);

    /// <summary>The connection string of an outside database, or null for the embedded one.</summary>
    public string? Database => Text("Database") is { } text ? DatabaseAddress.ToConnectionString(text) : null;

    /// <summary>Where the archive is, without any password.</summary>
    public string ArchivePlace => Database is { } outside ? DatabaseAddress.Describe(outside) : DataFolder;

    public int Workers => Count("Workers", Environment.ProcessorCount, MaxWorkers);

    /// <summary>How long to wait at the start for a database that is itself still starting.</summary>
    public TimeSpan DatabaseWait => TimeSpan.FromSeconds(Count("DatabaseWaitSeconds", 10, 86_400));

    /// <summary>The token of a first user, "admin", who is added if there are none.</summary>
    public string? AdminToken => Text("AdminToken");

    /// <summary>Lets browsers send the sign-in cookie over plain HTTP.</summary>
    public bool AllowHttpSignIn =>
        Text("AllowHttpSignIn") is { } text
        && (
            bool.TryParse(text, out bool allowed)
                ? allowed
                : throw new OperatorException($"AllowHttpSignIn must be true or false, not '{text}'.")
        );

    /// <summary>The sub-path under which a proxy offers the service, without a final slash.</summary>
    public PathString PathBase =>
        (Text("PathBase")?.Trim('/') ?? "") switch
        {
            "" => PathString.Empty,
            var path when path.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '-' or '_' or '.' or '~') => new($"/{path}"),
            var other => throw new OperatorException($"PathBase must be a path such as /supplychain, not '{other}'."),
        };

    /// <summary>Null unless people sign in through a provider too.</summary>
    public OpenIdSettings? OpenId => OpenIdSettings.From(all);

    public bool JsonLogs =>
        Text("Logs") switch
        {
            null or "text" => false,
            "json" => true,
            var other => throw new OperatorException($"Logs must be 'text' or 'json', not '{other}'."),
        };

    public Limits Limits => Section<Limits>("Limits", "Import");

    public ImportLimits ImportLimits => Section<ImportLimits>("Limits:Import");

    public static Settings Load(IEnumerable<KeyValuePair<string, string?>> options)
    {
        var chosen = new Dictionary<string, string?>(options, StringComparer.OrdinalIgnoreCase);
        // Both say where the archive is, so --data must beat a database that a variable or the file names.
        if (chosen.ContainsKey("Data") && !chosen.TryAdd("Database", ""))
            throw new OperatorException("--data and --database each name an archive. Give only one of them.");

        var given = new ConfigurationBuilder().AddEnvironmentVariables(EnvironmentPrefix).AddInMemoryCollection(chosen).Build();
        string? file = given["Settings"] is { Length: > 0 } path ? Path.GetFullPath(path) : null;
        try
        {
            return new Settings(
                new ConfigurationBuilder()
                    .AddInMemoryCollection(Defaults)
                    .AddEnvironmentVariables("ASPNETCORE_")
                    .AddJsonFile(file ?? Path.Combine(AppContext.BaseDirectory, "appsettings.json"), optional: file is null)
                    .AddEnvironmentVariables(EnvironmentPrefix)
                    .AddInMemoryCollection(chosen)
                    .Build()
            );
        }
        catch (Exception e) when (e is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new OperatorException(
                $"The settings file {file ?? "appsettings.json"} cannot be read: {e.GetBaseException().Message}",
                e
            );
        }
    }

    /// <summary>Finds a bad setting before anything is started. A misspelt limit must not pass for one that holds.</summary>
    public Settings Checked()
    {
        _ = (Database, Workers, DatabaseWait, AllowHttpSignIn, PathBase, OpenId, JsonLogs, Limits, ImportLimits);
        return Section<QueueSettings>("Queue").LeaseSeconds >= QueueSettings.LeastLeaseSeconds
            ? this
            : throw new OperatorException($"Queue:LeaseSeconds must be at least {QueueSettings.LeastLeaseSeconds}.");
    }

    private T Section<T>(string name, string? subsection = null)
        where T : new()
    {
        string[] known = [.. typeof(T).GetProperties().Where(property => property.CanWrite).Select(property => property.Name)];
        foreach (
            var setting in all.GetSection(name)
                .GetChildren()
                .Where(child => !child.Key.Equals(subsection, StringComparison.OrdinalIgnoreCase))
        )
        {
            if (!known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase))
                throw new OperatorException($"{setting.Path} is not a setting. {name} has {string.Join(", ", known)}.");
            if (
                !double.TryParse(setting.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                || !(value > 0)
            )
                throw new OperatorException($"{setting.Path} must be a number above 0, not '{setting.Value}'.");
        }

        try
        {
            return all.GetSection(name).Get<T>() ?? new();
        }
        catch (InvalidOperationException e)
        {
            throw new OperatorException(e.Message, e);
        }
    }

    private string? Text(string key) => string.IsNullOrWhiteSpace(all[key]) ? null : all[key];

    private int Count(string key, int fallback, int max)
    {
        if (Text(key) is not { } text)
            return fallback;
        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count <= max
            ? count
            : throw new OperatorException($"{key} must be a whole number from 0 to {max}, not '{text}'.");
    }
}
