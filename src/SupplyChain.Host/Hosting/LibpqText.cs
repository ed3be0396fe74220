using System.Text.RegularExpressions;

namespace SupplyChain.Host.Hosting;

/// <summary>The two ways in which psql is told of a database: a URL, or <c>host=db dbname=x</c>. <see cref="Uri"/> knows only one host.</summary>
internal static partial class LibpqText
{
    /// <summary>The parameters by libpq's names, or null if the text is in neither form.</summary>
    /// <exception cref="FormatException">It is a broken URL.</exception>
    public static Dictionary<string, string>? Parse(string text) =>
        Url().Match(text) is { Success: true } url ? FromUrl(url)
        : Keywords().Match(text) is { Success: true } pairs ? FromKeywords(pairs)
        : null;

    private static Dictionary<string, string> FromUrl(Match url)
    {
        var hosts = url.Groups["hosts"].Value.Split(',').Select(host => HostAndPort().Match(host)).ToList();
        if (!hosts.TrueForAll(host => host.Success))
            throw new FormatException();

        var parameters = new Dictionary<string, string>
        {
            ["user"] = Decoded(url, "user"),
            ["password"] = Decoded(url, "password"),
            ["dbname"] = Decoded(url, "dbname"),
            ["host"] = string.Join(',', hosts.Select(host => Decoded(host, "host"))),
            ["port"] = string.Join(',', hosts.Select(host => Decoded(host, "port"))),
        };

        // Unlike in a web address, a plus is a plus, and the last of two values wins.
        foreach (string pair in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', 2).Select(Uri.UnescapeDataString).ToArray() is not [var name, var value])
                throw new FormatException();
            (name, value) = (name, value) switch
            {
                ("ssl", "true") or ("requiressl", "1") => ("sslmode", "require"),
                ("requiressl", "0") => ("sslmode", "prefer"),
                _ => (name, value),
            };
            parameters[name] = value;
        }
        return parameters;
    }

    private static Dictionary<string, string> FromKeywords(Match pairs)
    {
        var parameters = new Dictionary<string, string>();
        foreach (var (name, value) in pairs.Groups["name"].Captures.Zip(pairs.Groups["value"].Captures))
            parameters[name.Value] = Escaped().Replace(value.Value, "$1");
        return parameters;
    }

    private static string Decoded(Match match, string group) => Uri.UnescapeDataString(match.Groups[group].Value);

    [GeneratedRegex(
        @"^postgres(ql)?://((?<user>[^:/?]*?)(:(?<password>[^@/]*))?@)?(?<hosts>[^/?]*)(/(?<dbname>[^?]*))?(\?(?<query>.*))?\z"
    )]
    private static partial Regex Url();

    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:@\[\]]*))(:(?<port>[0-9]*))?\z")]
    private static partial Regex HostAndPort();

    // Two pairs or more, and no semicolon outside quotes: anything else is Npgsql's.
    [GeneratedRegex(@"^\s*((?<name>[a-z_]+)\s*=\s*('(?<value>([^'\\]|\\.)*)'|(?<value>([^\s';\\]|\\.)+))(\s+|\z)){2,}\z")]
    private static partial Regex Keywords();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escaped();
}
