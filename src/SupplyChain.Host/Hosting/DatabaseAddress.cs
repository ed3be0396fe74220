using System.Data.Common;

namespace SupplyChain.Host.Hosting;

/// <summary>Reads <c>--database</c>. No message repeats a value, since the text holds a password.</summary>
internal static class DatabaseAddress
{
    private const string Forms =
        "Write it as 'Host=db;Database=supplychain;Username=NAME;Password=SECRET' or as "
        + "'postgres://NAME:SECRET@db:5432/supplychain', with special characters in a URL percent-encoded.";

    /// <param name="environment">Finds a variable such as PGSSLMODE. By default, among this process's.</param>
    public static string ToConnectionString(string text, Func<string, string?>? environment = null)
    {
        try
        {
            var connection = LibpqText.Parse(text) is { } parameters
                ? new LibpqParameters(parameters, environment ?? Environment.GetEnvironmentVariable).ToNpgsql()
                : FromNpgsql(text);
            if (string.IsNullOrEmpty(connection.Host))
                throw new OperatorException("--database names no host.");

            var given = new DbConnectionStringBuilder { ConnectionString = connection.ConnectionString };
            // Looking for Kerberos prints an error on every machine that lacks it.
            if (!given.ContainsKey("GSS Encryption Mode"))
                connection.GssEncryptionMode = GssEncryptionMode.Disable;
            return connection.ConnectionString;
        }
        catch (Exception e) when (IsUnreadable(e))
        {
            throw Unreadable(Forms);
        }
    }

    /// <summary>Where the database is, without its credentials.</summary>
    public static string Describe(string connectionString)
    {
        var connection = new NpgsqlConnectionStringBuilder(connectionString);
        string hosts =
            connection.Host?.Contains(',', StringComparison.Ordinal) == true
                ? string.Join(',', connection.Host.Split(',').Distinct())
                : FormattableString.Invariant($"{connection.Host}:{connection.Port}");
        return $"{hosts}/{connection.Database ?? connection.Username}";
    }

    public static OperatorException Unreadable(string why) => new($"--database cannot be read. {why}");

    /// <summary>Sets one of Npgsql's own keywords, and names it if that fails.</summary>
    public static void Set(NpgsqlConnectionStringBuilder connection, string keyword, string value)
    {
        bool known = connection.ContainsKey(keyword);
        try
        {
            connection[keyword] = value;
        }
        catch (Exception e) when (IsUnreadable(e))
        {
            // An odd name is likely a piece of a password that was not quoted.
            throw Unreadable(
                known ? $"{keyword} has a value that it cannot take."
                : keyword.All(c => char.IsAsciiLetter(c) || c is '_' or ' ') ? $"{keyword} is not a known parameter."
                : Forms
            );
        }
    }

    private static NpgsqlConnectionStringBuilder FromNpgsql(string text)
    {
        var given = new DbConnectionStringBuilder { ConnectionString = text };
        var connection = new NpgsqlConnectionStringBuilder();
        foreach (string keyword in given.Keys)
            Set(connection, keyword, (string)given[keyword]);
        return connection;
    }

    private static bool IsUnreadable(Exception e) =>
        e is ArgumentException or FormatException or KeyNotFoundException or OverflowException;
}
