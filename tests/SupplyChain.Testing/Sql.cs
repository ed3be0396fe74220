using Npgsql;

namespace SupplyChain.Testing;

/// <summary>Plain SQL, for tests that look behind the service or stage a fault.</summary>
public static class Sql
{
    public static Task ExecuteAsync(string connectionString, string sql) => ScalarAsync<object>(connectionString, sql);

    public static async Task<T?> ScalarAsync<T>(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection(connectionString);
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = (int)Wait.Patience.TotalSeconds };
        return await command.ExecuteScalarAsync() is { } value and not DBNull ? (T)value : default;
    }
}
