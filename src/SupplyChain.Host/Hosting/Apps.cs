using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging.Console;
using Scalar.AspNetCore;
using SupplyChain.Api;
using SupplyChain.Dashboard;
using SupplyChain.Host.Access;
using SupplyChain.Jobs;

namespace SupplyChain.Host.Hosting;

/// <summary>Wires the two long-running programs together: the whole service, and workers alone.</summary>
internal static class Apps
{
    /// <param name="adjust">Runs after every service is registered, so that it can replace any.</param>
    public static WebApplication BuildService(
        Settings settings,
        string connectionString,
        Action<IServiceCollection>? adjust = null
    )
    {
        var builder = CreateWebBuilder(settings, settings.Urls ?? [Settings.DefaultUrl]);
        builder.WebHost.UseStaticWebAssets();
        AddCore(builder, settings, connectionString);
        builder.Services.Configure<ScalarOptions>(reference => reference.WithNonce());
        builder.Services.AddAccess(settings);
        Metrics.Add(builder.Services);
        builder.Services.AddApi();
        builder.Services.AddDashboard();
        adjust?.Invoke(builder.Services);

        var app = builder.Build();
        app.UseProxyAwareness(settings);
        app.UseExceptionHandler();
        app.UseDatabaseTroubleAnswers();
        app.UseMiddleware<BrowserGuards>();
        app.UseRouting();
        app.UseAuthentication();
        app.UseAccessRules();
        app.MapAccess(settings);
        Health.Map(app);
        Metrics.Map(app);
        app.MapApi();
        app.MapDashboard();
        return app;
    }

    /// <summary>A worker opens no port unless given an address, and then answers only the health routes.</summary>
    public static IHost BuildWorker(Settings settings, string connectionString, Action<IServiceCollection>? adjust = null)
    {
        connectionString = JobServices.ForWorkers(connectionString);
        if (settings.Urls is not { } urls)
        {
            var quiet = new HostApplicationBuilder(new HostApplicationBuilderSettings { DisableDefaults = true });
            quiet.Configuration.AddConfiguration(settings.All);
            AddCore(quiet, settings, connectionString);
            adjust?.Invoke(quiet.Services);
            return quiet.Build();
        }

        var builder = CreateWebBuilder(settings, urls);
        AddCore(builder, settings, connectionString);
        adjust?.Invoke(builder.Services);
        var app = builder.Build();
        Health.Map(app);
        return app;
    }

    /// <summary>Starts the host, and turns the usual reasons for which it cannot listen into a sentence.</summary>
    public static async Task StartListeningAsync(this IHost host, Settings settings, CancellationToken cancellation)
    {
        string urls = string.Join(';', settings.Listening);
        try
        {
            await host.StartOrStopAsync(cancellation);
        }
        catch (Exception e)
            when (e
                    is IOException
                        or SocketException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
                        or NpgsqlException
            )
        {
            throw new OperatorException(
                e switch
                {
                    { InnerException: AddressInUseException } =>
                        $"The port of {urls} is in use by another program. Stop that one, or choose another address with --urls.",
                    NpgsqlException or { InnerException: NpgsqlException } =>
                        $"The database failed during the start: {e.GetBaseException().Message}",
                    _ => $"Cannot listen on {urls}: {e.Message}",
                },
                e
            );
        }
    }

    /// <summary>Workers start before the web server, and must hand back their chunks if that fails.</summary>
    private static async Task StartOrStopAsync(this IHost host, CancellationToken cancellation)
    {
        try
        {
            await host.StartAsync(cancellation);
        }
        catch
        {
            await host.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private static WebApplicationBuilder CreateWebBuilder(Settings settings, string[] urls)
    {
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions
            {
                ApplicationName = typeof(Apps).Assembly.GetName().Name,
                EnvironmentName = Environments.Production,
                // Static files lie beside the program, wherever it is started from.
                ContentRootPath = AppContext.BaseDirectory,
            }
        );
        builder.Configuration.AddConfiguration(settings.All);
        builder.WebHost.UseUrls(urls).ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        return builder;
    }

    private static void AddCore(IHostApplicationBuilder builder, Settings settings, string connectionString)
    {
        builder.Logging.ClearProviders().AddConfiguration(settings.All.GetSection("Logging"));
        if (settings.JsonLogs)
            builder.Logging.AddJsonConsole(json => Stamp(json, "yyyy-MM-dd'T'HH':'mm':'ss.fff'Z'"));
        else
            builder.Logging.AddSimpleConsole(text => Stamp(text, "yyyy-MM-dd HH':'mm':'ss'Z' ").SingleLine = true);

        connectionString = JobServices.NameConnections(connectionString);
        builder.Services.AddArchive(connectionString);
        builder.Services.AddJobs(connectionString, settings.Workers);
        Health.Add(builder.Services, connectionString);
    }

    private static T Stamp<T>(T options, string format)
        where T : ConsoleFormatterOptions
    {
        options.UseUtcTimestamp = true;
        options.TimestampFormat = format;
        return options;
    }
}
