using System.Globalization;
using static SupplyChain.Host.Hosting.DatabaseAddress;

namespace SupplyChain.Host.Hosting;

/// <summary>Gives libpq's parameters their meaning in Npgsql's terms. One that cannot be honoured is refused by name.</summary>
internal sealed class LibpqParameters(Dictionary<string, string> given, Func<string, string?> environment)
{
    private static readonly Dictionary<string, string> SameMeaning = new()
    {
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["dbname"] = "Database",
        ["options"] = "Options",
        ["application_name"] = "Application Name",
        ["krbsrvname"] = "Kerberos Service Name",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
    };

    /// <summary>Npgsql cannot set these, and they change neither whom we trust nor what is stored.</summary>
    private static readonly string[] Harmless =
    [
        "client_encoding",
        "fallback_application_name",
        "gsslib",
        "keepalives_count",
        "sslcompression",
        "sslsni",
        "tcp_user_timeout",
    ];

    /// <summary>Npgsql cannot honour these, and to drop one would connect elsewhere or check less than was asked.</summary>
    private static readonly string[] Unsupported =
    [
        "gssdelegation",
        "replication",
        "requirepeer",
        "service",
        "ssl_max_protocol_version",
        "sslcertmode",
        "sslcrl",
        "sslcrldir",
    ];

    private static readonly string[] AuthenticationMethods = ["Password", "MD5", "GSS", "SSPI", "ScramSHA256", "None"];

    private readonly NpgsqlConnectionStringBuilder _connection = [];

    public NpgsqlConnectionStringBuilder ToNpgsql()
    {
        if (Word("pgbouncer", "true", "false") == "true")
            throw Unreadable(
                "pgbouncer=true names a pool that shares a session among clients, and the service takes session locks. "
                    + "Use the server's own port, or a pool in session mode, and leave pgbouncer out."
            );
        if (given.ContainsKey("ssl"))
            throw Unreadable("ssl can only be true. Use sslmode for anything else.");
        if (Array.Find(Unsupported, given.ContainsKey) is { } unsupported)
            throw Unreadable($"{unsupported} is a parameter of libpq that this program cannot honour.");
        if (Array.Find(Unsupported, name => Take(name) is not null) is { } inherited)
            throw Unreadable($"The variable {VariableOf(inherited)} is set, and this program cannot honour it. Unset it.");

        foreach (var (name, keyword) in SameMeaning)
        {
            if (Take(name) is { } value)
                _connection[keyword] = value;
        }
        ReadEncryption();
        ReadHosts();
        ReadTimes();
        foreach (var (keyword, value) in given.ExceptBy(Harmless, parameter => parameter.Key))
            Set(_connection, keyword, value);
        return _connection;
    }

    private void ReadHosts()
    {
        string? names = Take("host"),
            addresses = Take("hostaddr");
        if (addresses is not null && names is not null && _connection.SslMode == SslMode.VerifyFull)
            throw Unreadable("hostaddr cannot be used beside host with sslmode=verify-full. Leave it out.");

        string[] hosts = [.. (addresses ?? names ?? "").Split(',').Select(host => host.Length > 0 ? host : LocalServer)];
        int[] ports = [.. (Take("port") ?? "").Split(',').Select(Port)];
        if (ports.Length != 1 && ports.Length != hosts.Length)
            throw Unreadable("port must be one number, or one for each host.");

        string? role = Word("target_session_attrs", "any", "read-write", "read-only", "primary", "standby", "prefer-standby");
        if (Word("load_balance_hosts", "disable", "random") == "random")
            _connection.LoadBalanceHosts = true;
        if (hosts.Length == 1 && role is null or "any")
        {
            (_connection.Host, _connection.Port) = (hosts[0], ports[0]);
            return;
        }

        // Npgsql asks for a server's role only where there are several, so a lone one is listed twice.
        var all = hosts.Select(
            (host, i) => FormattableString.Invariant($"{(host.Contains(':') ? $"[{host}]" : host)}:{ports[i % ports.Length]}")
        );
        _connection.Host = string.Join(',', hosts.Length == 1 ? all.Concat(all) : all);
        _connection.TargetSessionAttributes = role ?? "any";
    }

    private void ReadEncryption()
    {
        string? mode =
                Word("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full")
                ?? (Take("requiressl") == "1" ? "require" : null),
            authority = Take("sslrootcert");
        if (authority == "system")
        {
            if (mode is not (null or "verify-full"))
                throw Unreadable("sslrootcert=system needs sslmode=verify-full: anybody can get a public certificate.");

            // Npgsql would take the variable for a file's name.
            if (Environment.GetEnvironmentVariable("PGSSLROOTCERT") is not null)
                Environment.SetEnvironmentVariable("PGSSLROOTCERT", null);
            (mode, authority) = ("verify-full", null);
        }
        else if (mode is "require" or "verify-ca" or "verify-full")
        {
            if (authority is not null && !File.Exists(authority))
                throw Unreadable($"sslrootcert names {Path.GetFullPath(authority)}, and there is no such file.");
            authority ??= File.Exists(DefaultAuthority) ? DefaultAuthority : null;
            if (mode == "verify-ca" && authority is null)
                throw Unreadable("sslmode=verify-ca needs the authority's certificate in sslrootcert.");

            // Npgsql's Require checks nothing, even when it is given an authority.
            if (mode == "require" && authority is not null)
                mode = "verify-ca";
        }

        SetWord("SSL Mode", mode);
        SetWord("SSL Negotiation", Word("sslnegotiation", "postgres", "direct"));
        SetWord("GSS Encryption Mode", Word("gssencmode", "disable", "prefer", "require"));
        SetWord("Channel Binding", Word("channel_binding", "disable", "prefer", "require"));
        SetWord("Require Auth", Take("require_auth") is { } methods ? AsNpgsqlSpells(methods) : null);
        if (authority is not null)
            _connection.RootCertificate = authority;

        // The system's TLS library is taken to allow nothing older than 1.2.
        Word("ssl_min_protocol_version", "TLSv1", "TLSv1.1", "TLSv1.2");
    }

    private void ReadTimes()
    {
        const int LongestTimeout = 1024,
            UsualIdleSeconds = 7200;
        if (Whole("connect_timeout") is { } seconds)
            _connection.Timeout = Math.Clamp(seconds, 0, LongestTimeout);

        int idle = Whole("keepalives_idle") ?? 0,
            interval = Whole("keepalives_interval") ?? 0;
        if (Whole("keepalives") == 0)
            return;
        _connection.TcpKeepAlive = true;
        if (idle > 0 || interval > 0)
            _connection.TcpKeepAliveTime = idle > 0 ? idle : UsualIdleSeconds;
        if (interval > 0)
            _connection.TcpKeepAliveInterval = interval;
    }

    private static string LocalServer =>
        OperatingSystem.IsWindows() ? "localhost"
        : Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql"
        : "/tmp";

    private string DefaultAuthority =>
        OperatingSystem.IsWindows()
            ? Path.Join(environment("APPDATA"), "postgresql", "root.crt")
            : Path.Join(environment("HOME"), ".postgresql", "root.crt");

    private static int Port(string text) =>
        text.Length == 0 ? NpgsqlConnection.DefaultPort
        : ushort.TryParse(text, CultureInfo.InvariantCulture, out ushort port) && port > 0 ? port
        : throw Unreadable("port must be a number from 1 to 65535.");

    /// <summary>A parameter, or else its variable. What is not taken is left for Npgsql, whose own keywords a URL may hold too.</summary>
    private string? Take(string name) =>
        given.Remove(name, out string? value) && value.Length > 0 ? value
        : environment(VariableOf(name)) is { Length: > 0 } fallback ? fallback
        : null;

    private static string VariableOf(string name) =>
        name switch
        {
            "dbname" => "PGDATABASE",
            "application_name" => "PGAPPNAME",
            "connect_timeout" => "PGCONNECT_TIMEOUT",
            _ => $"PG{name.Replace("_", "").ToUpperInvariant()}",
        };

    /// <summary>Npgsql's spelling passes too, as VerifyFull for verify-full.</summary>
    private string? Word(string name, params string[] allowed) =>
        Take(name) is not { } value
            ? null
            : Array.Find(allowed, word => Bare(word).Equals(Bare(value), StringComparison.OrdinalIgnoreCase))
                ?? throw Unreadable($"{name} must be one of {string.Join(", ", allowed)}.");

    private int? Whole(string name) =>
        Take(name) is not { } value ? null
        : int.TryParse(value, CultureInfo.InvariantCulture, out int number) ? number
        : throw Unreadable($"{name} must be a whole number.");

    private void SetWord(string keyword, string? word)
    {
        if (word is not null)
            Set(_connection, keyword, Bare(word));
    }

    private static string AsNpgsqlSpells(string methods) =>
        AuthenticationMethods.Aggregate(Bare(methods), (text, name) =>
            text.Replace(name, name, StringComparison.OrdinalIgnoreCase)
        );

    private static string Bare(string word) => word.Replace("-", "");
}
