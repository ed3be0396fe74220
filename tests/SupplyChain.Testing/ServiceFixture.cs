using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Host.Hosting;
using Xunit;

namespace SupplyChain.Testing;

/// <summary>
/// The real service on Kestrel, on a free port and a database of its own. Use it as a class fixture, derive from it to
/// change its properties, or start one inside a test with <see cref="StartAsync"/>.
/// </summary>
public class ServiceFixture : IAsyncLifetime
{
    private WebApplication? app;

    public int Workers { get; init; } = 2;

    /// <summary>Settings by their full key, such as <c>Limits:MaxCells</c>.</summary>
    public Dictionary<string, string?> Settings { get; } = [];

    /// <summary>Runs after the service has registered its own, so that it can replace any.</summary>
    public Action<IServiceCollection>? ConfigureServices { get; init; }

    /// <summary>A new database, unless set to another's before the start.</summary>
    public string ConnectionString { get; set; } = "";

    public Uri Address { get; private set; } = null!;

    public HttpClient Client { get; private set; } = null!;

    public IServiceProvider Services => (app ?? throw new InvalidOperationException("The service is not running.")).Services;

    public async Task<ServiceFixture> StartAsync()
    {
        await InitializeAsync();
        return this;
    }

    public virtual async ValueTask InitializeAsync()
    {
        if (ConnectionString.Length == 0)
            ConnectionString = await TestPostgres.CreateDatabaseAsync();

        var settings = new Dictionary<string, string?>
        {
            ["Urls"] = "http://127.0.0.1:0",
            ["Workers"] = Workers.ToString(CultureInfo.InvariantCulture),
            ["Logging:LogLevel:SupplyChain"] = "Warning",
        };
        foreach (var (key, value) in Settings)
            settings[key] = value;

        app = Apps.BuildService(Host.Hosting.Settings.Load(settings), ConnectionString, ConfigureServices);
        await app.StartAsync();
        Address = new Uri(app.Urls.First());
        Client = CreateClient();
    }

    /// <summary>A client that keeps no cookies and follows no redirects, with a bearer token if given one.</summary>
    public HttpClient CreateClient(string? token = null) => TestClient.For(Address, token);

    public virtual async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (app is null)
            return;

        Client?.Dispose();
        await using var db = await Services.GetRequiredService<IDbContextFactory<ArchiveContext>>().CreateDbContextAsync();
        var connection = (NpgsqlConnection)db.Database.GetDbConnection();
        await app.StopAsync();
        await app.DisposeAsync();
        app = null;
        NpgsqlConnection.ClearPool(connection);
    }
}
