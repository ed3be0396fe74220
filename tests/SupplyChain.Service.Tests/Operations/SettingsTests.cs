using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Host.Hosting;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Operations;

public sealed class SettingsTests
{
    [Fact]
    public void A_database_url_becomes_a_connection_string()
    {
        var connection = new NpgsqlConnectionStringBuilder(
            DatabaseAddress.ToConnectionString(
                "postgresql://a%40b:p%3Ba%22ss:word@[::1]:6543/my%20data?sslmode=verify-full&connect_timeout=3"
            )
        );

        Assert.Equal(
            ("::1", 6543, "a@b", "p;a\"ss:word", "my data", SslMode.VerifyFull, 3),
            (
                connection.Host,
                connection.Port,
                connection.Username,
                connection.Password,
                connection.Database,
                connection.SslMode,
                connection.Timeout
            )
        );
    }

    [Theory]
    [InlineData("Workers", "-1", "Workers must be a whole number")]
    [InlineData("Logs", "xml", "'text' or 'json'")]
    [InlineData("Limits:MaxCels", "5", "Limits:MaxCels is not a setting")]
    [InlineData("Limits:MaxCells", "many", "Limits:MaxCells must be a number")]
    [InlineData("Limits:MaxCells", "1.5", "Limits:MaxCells")]
    [InlineData("Limits:Import:MaxFirms", "0", "Limits:Import:MaxFirms must be a number above 0")]
    [InlineData("Queue:LeaseSeconds", "1", "at least 3")]
    [InlineData("Database", "Host=db;Pasword=hunter2", "--database cannot be read")]
    [InlineData("Database", "postgres://name:hunter2/@db", "--database cannot be read")]
    [InlineData("Settings", "missing.json", "missing.json cannot be read")]
    public void A_bad_setting_is_named_without_showing_a_secret(string key, string value, string message)
    {
        var refusal = Assert.Throws<OperatorException>(() => Settings.Load([new(key, value)]).Checked());

        Assert.Contains(message, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.ToString());
    }

    [Fact]
    public void Refused_requests_are_kept_out_of_the_log() =>
        Assert.Equal("Warning", Settings.Load([]).All[$"Logging:LogLevel:{typeof(Host.Access.TokenAuthentication).FullName}"]);

    [Fact]
    public void The_data_option_beats_a_database_named_elsewhere()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["settings.json"], """{ "Database": "Host=unused.invalid" }""");

        var settings = Settings.Load([new("settings", folder["settings.json"]), new("data", folder["data"])]);

        Assert.Equal((null, folder["data"]), (settings.Database, settings.ArchivePlace));
    }

    [Fact]
    public void An_option_beats_the_settings_file()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["settings.json"], """{ "Workers": 7, "Logs": "json" }""");

        var settings = Settings.Load([new("settings", folder["settings.json"]), new("workers", "3")]);

        Assert.Equal((3, true), (settings.Workers, settings.JsonLogs));
    }
}
