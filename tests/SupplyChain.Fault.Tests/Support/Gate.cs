using SupplyChain.Archive;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests.Support;

/// <summary>
/// Holds up inserts with a trigger, so that a fault strikes in the middle of a sweep however fast or slow the machine is.
/// It lives in the database, and so outlasts any process and a restart of PostgreSQL.
/// </summary>
internal sealed class Gate
{
    private readonly string _database;

    private Gate(string database) => _database = database;

    /// <summary>Stops workers as they store the later replicas of <see cref="Requests.Sweep"/>, outside any lock.</summary>
    public static Task<Gate> HalfWayAsync(string database) => CloseAsync(database, "replicas", "NEW.number + NEW.count > 40");

    public static async Task<Gate> CloseAsync(string database, string table, string condition = "true")
    {
        await Sql.ExecuteAsync(
            database,
            $"""
            CREATE SCHEMA gate;
            CREATE TABLE gate.closed AS SELECT 1;
            CREATE FUNCTION gate.wait() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                WHILE EXISTS (SELECT FROM gate.closed) LOOP PERFORM pg_sleep(0.1); END LOOP;
                RETURN NEW;
            END $$;
            CREATE TRIGGER gate BEFORE INSERT ON {table} FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION gate.wait();
            """
        );
        return new(database);
    }

    /// <summary>With a time, only later connections count: a dead worker's stay until it is given up, which may be at any moment.</summary>
    public Task UntilHoldingAsync(int workers = 1, DateTime connectedAfter = default) =>
        Wait.UntilAsync(async () =>
            workers
            <= await Sql.ScalarAsync<long>(
                _database,
                $"""
                SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'
                AND backend_start AT TIME ZONE 'UTC' > '{connectedAfter:O}'::timestamp
                """
            )
        );

    /// <summary>Tries again, since a pooled connection does not survive a restart of PostgreSQL.</summary>
    public Task OpenAsync() =>
        Wait.UntilAsync(async () =>
        {
            var failure = await Record.ExceptionAsync(() => Sql.ExecuteAsync(_database, "DELETE FROM gate.closed"));
            return failure is null || (DatabaseTrouble.Caused(failure) ? false : throw failure);
        });
}
