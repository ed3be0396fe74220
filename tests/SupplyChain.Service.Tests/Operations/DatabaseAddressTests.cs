using System.Net;
using System.Net.Sockets;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Embedded;
using SupplyChain.Host.Hosting;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Operations;

public sealed class DatabaseAddressTests
{
    [Theory]
    [InlineData("postgres://a,b:6000,[::1]/x", "Host=a:5432,b:6000,[::1]:5432;Target Session Attributes=any")]
    [InlineData("postgres:///x?host=a,b&port=1,2&load_balance_hosts=random", "Host=a:1,b:2;Load Balance Hosts=True")]
    [InlineData("postgres://a/x?target_session_attrs=read-write", "Host=a:5432,a:5432;Target Session Attributes=read-write")]
    [InlineData("postgres://%2Frun%2Fpostgresql/x", "Host=/run/postgresql;Database=x")]
    [InlineData("postgres://a/x?host=b&dbname=y&user=u", "Host=b;Database=y;Username=u")]
    [InlineData("postgres://a?user=me@work&password=a+b", "Host=a;Username=me@work;Password=a+b")]
    [InlineData("postgres://me:a?b#c@a", "Host=a;Username=me;Password=a?b#c")]
    [InlineData("postgres://a/x?ssl=true", "SSL Mode=Require")]
    [InlineData("postgres://a/x?sslmode=disable&sslmode=require", "SSL Mode=Require")]
    [InlineData("postgres://a/x?sslrootcert=system", "SSL Mode=VerifyFull;Root Certificate=''")]
    [InlineData(
        "postgres://a/x?gssencmode=require&require_auth=scram-sha-256",
        "GSS Encryption Mode=Require;Require Auth=ScramSHA256"
    )]
    [InlineData("postgres://a/x?keepalives=1&keepalives_idle=30&keepalives_count=3", "TCP Keepalive=True;TCP Keepalive Time=30")]
    [InlineData("postgres://a/x?keepalives=0&keepalives_idle=30&pgbouncer=false", "TCP Keepalive=False;TCP Keepalive Time=0")]
    [InlineData("postgres://a/x?sslmode=VerifyFull&Maximum%20Pool%20Size=5", "SSL Mode=VerifyFull;Maximum Pool Size=5")]
    [InlineData(@"host=a dbname=x password='it\'s; mine'", "Host=a;Database=x;Password=\"it's; mine\"")]
    [InlineData("host=a; database=x", "Host=a;Database=x")]
    public void It_means_what_it_means_to_libpq(string address, string expected)
    {
        var connection = Read(address);

        Assert.All(expected.Split(";Password=")[0].Split(';').Select(setting => setting.Split('=')), setting =>
            Assert.Equal(setting[1].Trim('\''), $"{connection[setting[0]]}")
        );
        Assert.Equal(new NpgsqlConnectionStringBuilder(expected).Password, connection.Password);
    }

    [Theory]
    [InlineData("PGSERVICE")]
    [InlineData("PGSSLCRL")]
    [InlineData("PGSSLCRLDIR")]
    [InlineData("PGREQUIREPEER")]
    public void A_variable_that_cannot_be_honoured_is_refused_by_name(string variable) =>
        Assert.Contains(
            variable,
            Assert
                .Throws<OperatorException>(() =>
                    DatabaseAddress.ToConnectionString("postgres://a/x", name => name == variable ? "x" : null)
                )
                .Message
        );

    [Fact]
    public void The_old_variable_that_requires_encryption_is_honoured() =>
        Assert.Contains(
            "SSL Mode=Require",
            DatabaseAddress.ToConnectionString("postgres://a/x", name => name == "PGREQUIRESSL" ? "1" : null)
        );

    [Fact]
    public void The_variables_of_libpq_fill_what_a_url_leaves_out()
    {
        var variables = new Dictionary<string, string>
        {
            ["PGSSLMODE"] = "verify-full",
            ["PGPORT"] = "6000",
            ["PGDATABASE"] = "other",
        };

        var connection = new NpgsqlConnectionStringBuilder(
            DatabaseAddress.ToConnectionString("postgres://a/x", variables.GetValueOrDefault)
        );

        Assert.Equal((SslMode.VerifyFull, 6000, "x"), (connection.SslMode, connection.Port, connection.Database));
    }

    [Theory]
    [InlineData("pgbouncer=true", "pgbouncer=true names a pool")]
    [InlineData("sslmod=require", "sslmod is not a known parameter")]
    [InlineData("sslmode=hunter2", "sslmode must be one of")]
    [InlineData("ssl=false", "ssl can only be true")]
    [InlineData("sslcrl=list.pem", "sslcrl is a parameter of libpq")]
    [InlineData("sslmode=require&sslrootcert=system", "needs sslmode=verify-full")]
    [InlineData("sslmode=require&sslrootcert=missing.pem", "missing.pem, and there is no such file")]
    [InlineData("sslmode=verify-ca", "needs the authority's certificate")]
    [InlineData("port=1,2", "port must be one number")]
    [InlineData("connect_timeout=soon", "connect_timeout must be a whole number")]
    public void A_refusal_names_the_parameter_and_no_secret(string query, string message)
    {
        var refusal = Assert.Throws<OperatorException>(() => Read($"postgres://name:hunter2@db/x?{query}"));

        Assert.Contains(message, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.ToString());
    }

    [Fact]
    public async Task A_real_server_is_trusted_only_by_its_own_authority()
    {
        using var folder = new TemporaryFolder();
        await using var postgres = await EmbeddedPostgres.StartAsync(folder["data"], durable: false);
        var authority = new TestAuthority();
        authority.Issue(folder["data/postgres/server.crt"], folder["data/postgres/server.key"]);
        File.WriteAllText(folder["right.pem"], authority.Certificate.ExportCertificatePem());
        File.WriteAllText(folder["wrong.pem"], new TestAuthority().Certificate.ExportCertificatePem());
        File.AppendAllText(folder["data/postgres/postgresql.conf"], "ssl = on\n");
        await postgres.StopAsync();
        await postgres.EnsureRunningAsync();
        var server = new NpgsqlConnectionStringBuilder(postgres.ConnectionString);

        await ConnectAsync("127.0.0.1", "ssl=true");
        await ConnectAsync("127.0.0.1", $"sslmode=require&sslrootcert={folder["right.pem"]}");
        await ConnectAsync("localhost", $"sslmode=verify-full&sslrootcert={folder["right.pem"]}");
        foreach (
            string query in new[]
            {
                $"sslmode=require&sslrootcert={folder["wrong.pem"]}",
                $"sslmode=verify-full&sslrootcert={folder["right.pem"]}",
                "sslrootcert=system",
            }
        )
        {
            var refusal = await Assert.ThrowsAsync<OperatorException>(() => ConnectAsync("127.0.0.1", query));
            Assert.Contains("certificate is not trusted", refusal.Message);
        }

        Task<Database> ConnectAsync(string host, string query) =>
            Database.OpenAsync(
                Settings.Load([
                    new("Database", $"postgres://{server.Username}:{server.Password}@{host}:{server.Port}/postgres?{query}"),
                ]),
                share: false,
                default
            );
    }

    [Fact]
    public async Task Of_several_hosts_the_one_that_can_be_written_does_the_work()
    {
        var server = new NpgsqlConnectionStringBuilder(await TestPostgres.CreateDatabaseAsync());

        // Bound and not listening, so that it refuses.
        using var down = new Socket(SocketType.Stream, ProtocolType.Tcp);
        down.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string hosts = $"127.0.0.1:{((IPEndPoint)down.LocalEndPoint!).Port},{server.Host}:{server.Port}";
        string url = $"postgres://{server.Username}:{server.Password}@{hosts}/{server.Database}?target_session_attrs=read-write";

        await using var service = await new ServiceFixture { ConnectionString = Read(url).ConnectionString }.StartAsync();

        await service.Client.RunAsync("runs", """{ "parameters": { "firms": 20, "steps": 50, "burnIn": 0 } }""");
        Assert.Equal("Healthy", await service.Client.GetStringAsync("/health/ready"));
    }

    private static NpgsqlConnectionStringBuilder Read(string address) =>
        new(DatabaseAddress.ToConnectionString(address, _ => null));
}
