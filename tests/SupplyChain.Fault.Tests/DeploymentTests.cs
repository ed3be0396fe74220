using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;
using YamlDotNet.RepresentationModel;

namespace SupplyChain.Fault.Tests;

/// <summary>
/// Runs the commands and settings that the deployment files hold, with only addresses and secrets replaced.
/// It cannot show that the image builds, or that an orchestrator accepts the files.
/// </summary>
public sealed partial class DeploymentTests
{
    private const string AdminToken = "a-token-for-the-first-admin-of-a-test";

    [Fact]
    public async Task The_compose_services_finish_a_sweep_and_keep_secrets_out_of_their_json_logs()
    {
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false);
        await using var service = Start(Compose("service"), database);
        await using var worker = Start(Compose("worker"), database);
        using var client = await service.ConnectAsync(AdminToken);
        using var stranger = await service.ConnectAsync();
        using var workersProbe = await worker.ConnectAsync();

        await client.RunAsync("sweeps", Requests.ManyChunks(3));
        await Wait.UntilAsync(async () => DoneByOneWorker().IsMatch(await client.GetStringAsync("/metrics")));
        string metrics = await client.GetStringAsync("/metrics");
        Assert.Matches(@"(?m)^supplychain_queue_depth(\{.*\})? 0\b", metrics);
        Assert.Matches(@"(?m)^supplychain_firm_steps_per_second(\{.*\})? [1-9]", metrics);
        Assert.Matches(@"(?m)^supplychain_chunk_failures_total\{.*\} 0\b", metrics);
        Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync("/api/v1/experiments")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await workersProbe.GetAsync("/api/v1/experiments")).StatusCode);

        var healthCheck = Words(Compose("worker")["healthcheck"]["test"]).Skip(2);
        var atWorker = new Dictionary<string, string> { ["SUPPLYCHAIN_URLS"] = workersProbe.BaseAddress!.ToString() };
        Assert.Equal(0, (await SupplyChainProcess.RunAsync(healthCheck, atWorker)).ExitCode);
        Assert.Equal(0, await worker.StopAsync());
        Assert.Equal(0, await service.StopAsync());

        string log = service.Output + worker.Output;
        Assert.All(log.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            JsonElement.Parse(line).GetProperty("LogLevel")
        );
        Assert.DoesNotContain(AdminToken, log);
        Assert.DoesNotContain(new NpgsqlConnectionStringBuilder(database).Password!, log);
    }

    [Fact]
    public async Task The_kubernetes_and_systemd_files_hold_only_commands_and_settings_that_exist()
    {
        string[] files =
        [
            .. Directory.GetFiles(PathOf("deploy"), "*", SearchOption.AllDirectories),
            PathOf("docker-compose.yml"),
        ];
        string text = string.Join('\n', files.Select(File.ReadAllText));
        string[] commands =
        [
            .. CommandLine().Matches(text).Select(match => string.Join(' ', Word().Matches(match.Groups[1].Value))),
        ];
        Assert.Equal(6, commands.Length);

        // With no database to go to, the program gets as far as asking for one only if it understood all the rest.
        foreach (string command in commands.Distinct())
        {
            var (_, _, errors) = await SupplyChainProcess.RunAsync([.. command.Split(' '), "--database", "Database=none"]);
            Assert.Equal("supplychain: --database names no host.\n", errors);
        }
        Assert.Equal(
            ["ADMINTOKEN", "DATA", "DATABASE", "LOGS", "PATHBASE", "URLS"],
            Variable().Matches(text).Select(match => match.Groups[1].Value).Distinct().Order()
        );
        Assert.Equal(
            ["/health/live", "/health/ready"],
            Probe().Matches(text).Select(match => match.Groups[1].Value).Distinct().Order()
        );
    }

    [Theory]
    [InlineData("service", "/health/live")]
    [InlineData("worker", "/health/ready")]
    public void Kubernetes_replaces_a_release_whole_migrates_unwatched_and_keeps_the_pages_up(string name, string readiness)
    {
        var deployment = Read($"deploy/kubernetes/{name}.yaml")["spec"];
        var pod = deployment["template"]["spec"];

        Assert.Equal("Recreate", deployment["strategy"]["type"].ToString());
        Assert.Equal(["migrate"], Words(pod["initContainers"][0]["args"]));
        Assert.Equal(pod["containers"][0]["image"], pod["initContainers"][0]["image"]);
        Assert.Equal(readiness, pod["containers"][0]["readinessProbe"]["httpGet"]["path"].ToString());
    }

    [Fact]
    public void Compose_believes_a_proxy_only_on_its_own_host_and_gives_the_database_shared_memory()
    {
        Assert.Equal("true", Compose("service")["environment"]["ASPNETCORE_FORWARDEDHEADERS_ENABLED"].ToString());
        Assert.All(Words(Compose("service")["ports"]), port => Assert.StartsWith("127.0.0.1:", port));
        Assert.Equal("512m", Compose("database")["shm_size"].ToString());
    }

    [Fact]
    public async Task A_migration_waits_until_the_earlier_release_has_stopped()
    {
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false);
        await using var db = ArchiveContext.Open(database);
        await db.Database.MigrateAsync("VaryNetworks");
        await Sql.ExecuteAsync(
            database,
            """
            INSERT INTO workers (id, machine, process_id, engine_version, workers, memory_bytes, started_at, seen_at,
                                 chunks_done, chunks_failed, chunks_reclaimed, firm_steps, firm_steps_per_second)
            VALUES ('old', 'old-pod', 7, 1, 1, 1, now(), now() + interval '1 hour', 0, 0, 0, 0, 0)
            """
        );

        await using var migration = SupplyChainProcess.Start(["migrate", "--database", database]);
        await Wait.UntilAsync(() => Task.FromResult(migration.Errors.Contains("process 7 on old-pod", StringComparison.Ordinal)));
        Assert.NotEmpty(await db.Database.GetPendingMigrationsAsync());
        await Sql.ExecuteAsync(database, "DELETE FROM workers");

        Assert.Equal(0, await migration.WaitForExitAsync());
        Assert.Empty(await db.Database.GetPendingMigrationsAsync());
    }

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);

    private static YamlNode Compose(string name) => Read("docker-compose.yml")["services"][name];

    private static YamlNode Read(string file)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(PathOf(file))));
        return yaml.Documents[0].RootNode;
    }

    private static IEnumerable<string> Words(YamlNode list) => ((YamlSequenceNode)list).Select(word => word.ToString());

    private static SupplyChainProcess Start(YamlNode container, string database)
    {
        var server = new NpgsqlConnectionStringBuilder(database);
        var environment = ImageVariable()
            .Matches(File.ReadAllText(PathOf("deploy/Dockerfile")))
            .ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value.Replace("0.0.0.0:8080", "127.0.0.1:0"));
        foreach (var (name, value) in (YamlMappingNode)container["environment"])
        {
            environment[name.ToString()] = Secret()
                .Replace(value.ToString(), match => match.Groups[1].Value == "POSTGRES_PASSWORD" ? server.Password! : AdminToken)
                .Replace(
                    "Host=database;Database=supplychain",
                    FormattableString.Invariant($"Host={server.Host};Port={server.Port};Database={server.Database}")
                );
        }
        return SupplyChainProcess.Start(Words(container["command"]), environment);
    }

    [GeneratedRegex(@"(?m)^supplychain_chunks_done_total\{.*\} 3\b")]
    private static partial Regex DoneByOneWorker();

    [GeneratedRegex(@"(?:args:|ExecStart=\S+) (.*)")]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"[\w-]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"SUPPLYCHAIN_(\w+)")]
    private static partial Regex Variable();

    [GeneratedRegex(@"httpGet: \{ path: ([^,]+)")]
    private static partial Regex Probe();

    [GeneratedRegex(@"ENV (SUPPLYCHAIN_\w+)=(\S+)")]
    private static partial Regex ImageVariable();

    [GeneratedRegex(@"\$\{(\w+)[^}]*\}")]
    private static partial Regex Secret();
}
