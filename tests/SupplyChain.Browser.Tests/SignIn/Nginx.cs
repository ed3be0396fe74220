using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.SignIn;

/// <summary>A real nginx on the shipped configuration, with only its addresses, its certificate and its location replaced.</summary>
public sealed class Nginx : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly TestAuthority _authority = new();
    private Process? _process;

    public static string? Program { get; } =
        $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "nginx"))
            .FirstOrDefault(File.Exists);

    public Uri Address { get; private set; } = null!;

    public async Task StartAsync(Uri service, string pathBase)
    {
        _authority.Issue(_folder["certificate.pem"], _folder["key.pem"]);

        // nginx cannot choose a free port and tell us, so ports are tried, below those that the system hands out.
        for (int attempt = 0; attempt < 20; attempt++)
        {
            int port = Random.Shared.Next(10_000, 20_000);
            await File.WriteAllTextAsync(_folder["nginx.conf"], Configuration(port, service, pathBase));
            _process = Process.Start(Program!, ["-p", _folder.Path, "-c", _folder["nginx.conf"], "-e", _folder["error.log"]]);
            await Wait.UntilAsync(() => Task.FromResult(_process.HasExited || File.Exists(_folder["nginx.pid"])));
            Address = new(FormattableString.Invariant($"https://localhost:{port}{pathBase}/"));
            if (!_process.HasExited)
                return;

            string log = await File.ReadAllTextAsync(_folder["error.log"]);
            Assert.True(log.Contains("in use", StringComparison.Ordinal), log);
        }
        Assert.Fail("nginx found no free port.");
    }

    public HttpClient CreateClient(string token)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        handler.SslOptions.CertificateChainPolicy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { _authority.Certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        return new(handler)
        {
            BaseAddress = Address,
            Timeout = Wait.Patience,
            DefaultRequestHeaders = { Authorization = new("Bearer", token) },
        };
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Dispose();
    }

    private string Configuration(int port, Uri service, string pathBase)
    {
        string shipped = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "supplychain.conf"))
            .Replace("listen 443", FormattableString.Invariant($"listen 127.0.0.1:{port}"))
            .Replace("/etc/ssl/supplychain", _folder.Path)
            .Replace("127.0.0.1:5080", service.Authority)
            .Replace("location / ", $"location {pathBase}/ ");
        string folders = string.Concat(
            "client_body proxy fastcgi scgi uwsgi".Split(' ').Select(use => $"{use}_temp_path {_folder[use]};")
        );
        return $$"""
            daemon off; master_process off; pid nginx.pid;
            events { }
            http { access_log off; {{folders}}
            {{shipped}}
            }
            """;
    }
}
