using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests.Support;

/// <summary>A real file system of a few megabytes, mounted on a new temporary folder.</summary>
internal sealed class SmallDisk : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public SmallDisk(int megabytes)
    {
        string options = FormattableString.Invariant($"size={megabytes}m,mode=755");
        bool mounted = OperatingSystem.IsLinux() && Prerequisite.Succeeds("mount", "-t", "tmpfs", "-o", options, "tmpfs", Path);
        if (!mounted)
            _folder.Dispose();
        Prerequisite.Require(mounted, "Linux, and the right to mount a small file system");
    }

    public string Path => _folder.Path;

    public void Fill()
    {
        using var filler = new FileStream(_folder["filler"], FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        Assert.Throws<IOException>(void () =>
        {
            while (true)
                filler.Write(new byte[1 << 16]);
        });
    }

    public void Free() => File.Delete(_folder["filler"]);

    public void Dispose()
    {
        Prerequisite.Succeeds("umount", "--lazy", Path);
        _folder.Dispose();
    }
}
