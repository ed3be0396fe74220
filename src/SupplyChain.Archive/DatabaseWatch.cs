using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace SupplyChain.Archive;

/// <summary>
/// Knows what keeps the database from being used, and logs when that begins and ends. A process may meet a trouble that others
/// do not, and cannot store the news on a full disk. So each keeps one connection whose name says it, which the others read.
/// </summary>
public sealed class DatabaseWatch(string connectionString, ILogger<DatabaseWatch> log) : BackgroundService
{
    private const string NamePrefix = "supplychain watch ";

    private const string Look = """
        SELECT current_setting('transaction_read_only')::bool,
            ARRAY(SELECT application_name FROM pg_stat_activity
                  WHERE datname = current_database() AND pid <> pg_backend_pid() AND starts_with(application_name, $2)
                      AND state_change > now() - interval '10 s'),
            set_config('application_name', $1, false)
        """;

    // Small writes fit into pages that exist, so only a new file of some size shows that there is room again.
    private const string TryTheDisk = """
        BEGIN;
        CREATE UNLOGGED TABLE disk_probe AS SELECT repeat('x', 1000) FROM generate_series(1, 4000);
        ROLLBACK
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1),
        Remembered = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<DatabaseTrouble, (long At, string Detail)> _met = [];
    private volatile DatabaseTrouble? _elsewhere;
    private NpgsqlConnection? _connection;

    /// <summary>What this process has run into, the most telling first: a full disk can also take the server down.</summary>
    public DatabaseTrouble? Here => DatabaseTrouble.Lasting.FirstOrDefault(_met.ContainsKey);

    /// <summary>What holds work up, in this process or another.</summary>
    public DatabaseTrouble? Current => Here ?? _elsewhere;

    /// <summary>The trouble behind a failure, which is remembered, or null if the failure has another cause.</summary>
    public DatabaseTrouble? Note(Exception? exception)
    {
        var trouble = DatabaseTrouble.Of(exception);

        // A pooled connection fails once after the server is back, so only our own look says that it is away.
        if (trouble is not null && trouble != DatabaseTrouble.Unreachable && trouble != DatabaseTrouble.Busy)
            Note(trouble, exception!.GetBaseException().Message);
        return trouble;
    }

    public void Note(DatabaseTrouble trouble, string detail) => _met[trouble] = (Stopwatch.GetTimestamp(), detail);

    /// <summary>The better explanation of a lost connection, if one is known.</summary>
    public DatabaseTrouble Behind(DatabaseTrouble trouble) => trouble == DatabaseTrouble.Unreachable ? Here ?? trouble : trouble;

    /// <summary>Tries until the database takes it. The action must be safe to repeat, even if it had in fact committed.</summary>
    public async Task<T> OutlastAsync<T>(Func<Task<T>> action, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return await action();
            }
            catch (Exception exception) when (Note(exception) is not null)
            {
                await Task.Delay(TimeSpan.FromMilliseconds(500), cancellation);
            }
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _connection?.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        DatabaseTrouble? logged = null;
        do
        {
            await LookAsync(stoppingToken);
            var now = Current;
            if (now == logged)
                continue;

            if (now is null)
                log.LogInformation("The database is back");
            else
                log.LogWarning("{Cause} Work waits for it. {Detail}", now.Cause, DetailOf(now));
            logged = now;
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private string DetailOf(DatabaseTrouble trouble) =>
        _met.TryGetValue(trouble, out var met) ? met.Detail : "Another process reports it.";

    private async Task LookAsync(CancellationToken cancellation)
    {
        try
        {
            // A session can stay read-only after the server has changed, or after its name has moved to a new primary.
            if (_met.ContainsKey(DatabaseTrouble.ReadOnly))
                await ReconnectAllAsync();
            if (_connection is null)
                await ConnectAsync(cancellation);
            await ExchangeNewsAsync(cancellation);
            _met.TryRemove(DatabaseTrouble.Unreachable, out _);

            foreach (var old in _met.Where(met => Stopwatch.GetElapsedTime(met.Value.At) > Remembered))
            {
                if (old.Key == DatabaseTrouble.DiskFull)
                    await TryTheDiskAsync(cancellation);
                _met.TryRemove(old);
            }
        }
        catch (Exception exception) when (!cancellation.IsCancellationRequested)
        {
            if (Note(exception) is not { } trouble || trouble == DatabaseTrouble.Unreachable || trouble == DatabaseTrouble.Busy)
            {
                foreach (var hidden in _met.Keys.Where(met => met != DatabaseTrouble.DiskFull))
                    _met.TryRemove(hidden, out _);
                Note(DatabaseTrouble.Unreachable, exception.GetBaseException().Message);
            }
            if (_connection?.State != System.Data.ConnectionState.Open)
                await DisconnectAsync();
        }
    }

    private async Task ExchangeNewsAsync(CancellationToken cancellation)
    {
        var mine = Here == DatabaseTrouble.Unreachable ? null : Here;
        await using var command = new NpgsqlCommand(Look, _connection);
        command.Parameters.AddWithValue(NamePrefix + (mine?.Name ?? "ok"));
        command.Parameters.AddWithValue(NamePrefix);
        await using var row = await command.ExecuteReaderAsync(cancellation);
        await row.ReadAsync(cancellation);
        if (row.GetBoolean(0))
            Note(DatabaseTrouble.ReadOnly, "It is a standby, or has default_transaction_read_only on.");
        string[] others = row.GetFieldValue<string[]>(1);
        _elsewhere = DatabaseTrouble.Lasting.FirstOrDefault(trouble => others.Contains(NamePrefix + trouble.Name));
    }

    private async Task TryTheDiskAsync(CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(TryTheDisk, _connection);
        try
        {
            await command.ExecuteNonQueryAsync(cancellation);
        }
        catch (PostgresException refusal) when (_connection?.State == System.Data.ConnectionState.Open)
        {
            command.CommandText = "ROLLBACK";
            await command.ExecuteNonQueryAsync(cancellation);

            // A role that may make no table cannot try, and then only the work itself tells.
            if (DatabaseTrouble.Caused(refusal))
                throw;
        }
    }

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        var own = new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false, ApplicationName = NamePrefix + "ok" };
        _connection = new(own.ConnectionString);
        await _connection.OpenAsync(cancellation);
    }

    private async Task ReconnectAllAsync()
    {
        await using var pooled = new NpgsqlConnection(connectionString);
        NpgsqlConnection.ClearPool(pooled);
        await DisconnectAsync();
    }

    private async Task DisconnectAsync()
    {
        if (_connection is not null)
            await _connection.DisposeAsync();
        _connection = null;
    }
}
