using SupplyChain.Archive.Embedded;

namespace SupplyChain.Service.Tests.Operations;

/// <summary>What is decided for Windows. These run anywhere, and cannot show that the server runs there.</summary>
public sealed class WindowsTests
{
    [Fact]
    public void A_missing_library_names_the_runtime_to_install()
    {
        Assert.Contains("Visual C++ runtime", PostgresBinaries.WhyItFailed(unchecked((int)0xC0000135), ""));
        Assert.Contains("libssl.so.3", PostgresBinaries.WhyItFailed(127, "cannot open libssl.so.3\n"));
    }

    [Fact]
    public void The_log_lies_outside_the_cluster() => Assert.StartsWith(@"..\", EmbeddedPostgres.LogFile(windows: true));
}
