using System.Diagnostics.Metrics;
using OpenTelemetry.Metrics;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Host.Access;
using SupplyChain.Jobs.Workers;

namespace SupplyChain.Host.Hosting;

/// <summary>Serves <c>/metrics</c>. The figures come from the database, so one scrape covers the workers on every machine.</summary>
internal sealed class Metrics
{
    private const string MeterName = "SupplyChain";

    private readonly FleetMonitor fleet;
    private readonly DatabaseWatch watch;
    private FleetStatus? status;

    public Metrics(FleetMonitor fleet, DatabaseWatch watch, IMeterFactory meters)
    {
        (this.fleet, this.watch) = (fleet, watch);
        var meter = meters.Create(MeterName);
        meter.CreateObservableGauge(
            "supplychain.database.trouble",
            () =>
                DatabaseTrouble.Lasting.Select(trouble => new Measurement<int>(
                    trouble == watch.Current ? 1 : 0,
                    new KeyValuePair<string, object?>("cause", trouble.Name)
                )),
            description: "1 for the cause for which the database cannot be used."
        );
        Gauge("queue.depth", "Chunks that wait for a worker.", now => [new(now.ChunksWaiting)]);
        Gauge("chunks.running", "Chunks being simulated.", now => [new(now.Running.Count)]);
        Gauge("workers", "Workers on all machines.", now => [new(now.Processes.Sum(process => process.Workers))]);
        Gauge("firm_steps_per_second", "Firm-steps stored a second by all workers, over the last 15 s.", now =>
            [new(now.Processes.Sum(process => process.FirmStepsPerSecond))]
        );
        Gauge("experiments", "Experiments in the archive.", now =>
            now.Experiments.Select(state => new Measurement<double>(
                state.Value,
                new KeyValuePair<string, object?>("state", Json.Word(state.Key))
            ))
        );
        Counter("firm_steps", "Firm-steps simulated.", process => process.FirmSteps);
        Counter("chunks.done", "Chunks stored.", process => process.ChunksDone);
        Counter("chunk.failures", "Attempts at a chunk that ended in an error.", process => process.ChunksFailed);
        Counter("chunks.reclaimed", "Chunks queued again after losing their worker.", process => process.ChunksReclaimed);

        void Gauge(string name, string help, Func<FleetStatus, IEnumerable<Measurement<double>>> read) =>
            meter.CreateObservableGauge($"supplychain.{name}", () => status is { } now ? read(now) : [], description: help);

        void Counter(string name, string help, Func<WorkerProcess, long> read) =>
            meter.CreateObservableCounter(
                $"supplychain.{name}",
                () =>
                    (status?.Processes ?? []).Select(process => new Measurement<long>(
                        read(process),
                        new("machine", process.Machine),
                        new("pid", process.ProcessId)
                    )),
                description: help
            );
    }

    public static void Add(IServiceCollection services) =>
        services
            .AddSingleton<Metrics>()
            .AddSingleton<RememberedCallers>()
            .AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                    .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0)
            )
            .Services.ConfigureOpenTelemetryMeterProvider(
                (provider, metrics) =>
                {
                    // Meters are found by name in the whole process, which may hold a second service.
                    var own = provider.GetRequiredService<IMeterFactory>();
                    metrics.AddView(instrument =>
                        instrument.Meter.Scope is { } scope && scope != own ? MetricStreamConfiguration.Drop : null
                    );
                }
            );

    public static void Map(IEndpointRouteBuilder app)
    {
        var metrics = app.ServiceProvider.GetRequiredService<Metrics>();
        app.MapPrometheusScrapingEndpoint("/metrics", meterProvider: null, optionsName: null, configureBranchedPipeline: scrape =>
                scrape.Use(
                    async (context, next) =>
                    {
                        await metrics.RefreshAsync(context.RequestAborted);
                        await next(context);
                    }
                )
            )
            .WithMetadata(app.ServiceProvider.GetRequiredService<RememberedCallers>());
    }

    private async Task RefreshAsync(CancellationToken cancellation)
    {
        try
        {
            status = await fleet.StatusAsync(cancellation);
        }
        catch (Exception e) when (watch.Note(e) is not null)
        {
            // No figures are better than stale ones, and the scrape still tells the cause.
            status = null;
        }
    }
}
