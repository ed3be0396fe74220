using System.Runtime.Versioning;
using SupplyChain.Archive.Embedded;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Operations;

[UnsupportedOSPlatform("windows")]
public sealed class PostgresChoiceTests
{
    [Fact]
    public void An_installed_server_goes_before_the_bundled_one_if_it_has_its_version_or_the_data_need_it()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The installed servers are shell scripts.");
        using var folder = new TemporaryFolder();
        File.SetUnixFileMode(folder.Path, PostgresBinaries.OpenToAll);
        var bundled = PostgresBinaries.Find(folder["data"], null, []);
        string same = Install(folder["same"], bundled.MajorVersion),
            older = Install(folder["older"], 15);

        Assert.Equal(same, PostgresBinaries.Find(folder["data"], null, [folder["absent"], older, same]).Folder);
        Assert.Equal(bundled, PostgresBinaries.Find(folder["data"], null, [older]));
        Assert.Equal(older, PostgresBinaries.Find(folder["data"], 15, [same, older]).Folder);

        File.SetUnixFileMode(same, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        Assert.Equal(
            PostgresAccount.IsNeeded ? bundled.Folder : same,
            PostgresBinaries.Find(folder["data"], null, [same]).Folder
        );
    }

    private static string Install(string folder, int version)
    {
        Directory.CreateDirectory(folder, PostgresBinaries.OpenToAll);
        File.CreateSymbolicLink(Path.Combine(folder, "initdb"), "/bin/sh");
        File.WriteAllText(Path.Combine(folder, "postgres"), $"#!/bin/sh\necho 'postgres (PostgreSQL) {version}.1'\n");
        File.SetUnixFileMode(Path.Combine(folder, "postgres"), PostgresBinaries.OpenToAll);
        return folder;
    }
}
