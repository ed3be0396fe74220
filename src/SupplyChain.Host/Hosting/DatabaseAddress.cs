using System.Data.Common;
using Microsoft.AspNetCore.WebUtilities;
using Npgsql;
using SupplyChain.Archive;

namespace SupplyChain.Host.Hosting;

/// <summary>Reads <c>--database</c>. No message repeats the text, since it holds a password.</summary>
internal static class DatabaseAddress
{
    /// <summary>The libpq parameters of a URL whose Npgsql name is another.</summary>
    private static readonly Dictionary<string, string> NpgsqlNames = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslrootcert"] = "Root Certificate",
    };

    public static string ToConnectionString(string text)
    {
        try
        {
            bool isUrl =
                text.StartsWith("postgres://", StringComparison.Ordinal)
                || text.StartsWith("postgresql://", StringComparison.Ordinal);
            var connection = isUrl ? FromUrl(new Uri(text)) : new NpgsqlConnectionStringBuilder(text);
            if (string.IsNullOrEmpty(connection.Host))
                throw new OperatorException("--database names no host.");

            var given = new DbConnectionStringBuilder { ConnectionString = connection.ConnectionString };
            // Looking for Kerberos prints an error on every machine that lacks it.
            if (!given.ContainsKey("GSS Encryption Mode"))
                connection.GssEncryptionMode = GssEncryptionMode.Disable;
            return connection.ConnectionString;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new OperatorException(
                "--database cannot be read. Write it as 'Host=db;Database=supplychain;Username=NAME;Password=SECRET' or as "
                    + "'postgres://NAME:SECRET@db:5432/supplychain', with special characters in a URL percent-encoded."
            );
        }
    }

    /// <summary>Where the database is, without its credentials.</summary>
    public static string Describe(string connectionString)
    {
        var connection = new NpgsqlConnectionStringBuilder(connectionString);
        return FormattableString.Invariant($"{connection.Host}:{connection.Port}/{connection.Database ?? connection.Username}");
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        string[] credentials = url.UserInfo.Split(':', 2);
        var connection = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Decode(credentials[0]),
            Password = Decode(credentials.ElementAtOrDefault(1)),
            Database = Decode(url.AbsolutePath.TrimStart('/')),
        };
        foreach (var (name, values) in QueryHelpers.ParseQuery(url.Query))
        {
            string value = values.ToString();
            connection[NpgsqlNames.GetValueOrDefault(name, name)] = name == "sslmode" ? value.Replace("-", "") : value;
        }

        return connection;
    }

    private static string? Decode(string? part) => string.IsNullOrEmpty(part) ? null : Uri.UnescapeDataString(part);
}
