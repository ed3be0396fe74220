namespace SupplyChain.Cli;

/// <summary>A place to write to, such that a failure loses nothing and a link, a pipe or a device stays what it is.</summary>
internal sealed class OutputPath
{
    private const int MaxLinks = 40;

    private readonly string _typed,
        _target;

    /// <exception cref="CommandException">It cannot be written, or is one of the inputs.</exception>
    public OutputPath(string typed, IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(typed))
            throw CommandException.BadInput("--out is empty.");

        (_typed, _target) = (typed, Resolve(typed));
        var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        if (Directory.Exists(_target) || Path.EndsInDirectorySeparator(typed))
            throw Refusal("it is a folder. Name a file in it.");
        if (Path.GetDirectoryName(_target) is var folder && !Directory.Exists(folder))
            throw Refusal($"there is no folder {folder}.");
        if (inputs.FirstOrDefault(input => File.Exists(input) && comparer.Equals(Resolve(input), _target)) is { } input)
            throw Refusal($"that would replace the input {input}. Choose another name.");
        if (!WritesInPlace)
            RequireWritableFolder();
    }

    // .NET does not tell a file's type. But pipes and devices have no length, and what has none has nothing to lose.
    private bool WritesInPlace =>
        Path.Exists(_typed) && (IsOpenStream || new FileInfo(_target) is not { Exists: true, Length: > 0 });

    // The shell has opened it, perhaps to add to a file.
    private bool IsOpenStream => _typed == "/dev/stderr" || _typed.StartsWith("/dev/fd/", StringComparison.Ordinal);

    private string Unfinished => $"{_target}.{Environment.ProcessId}.part";

    public Task WriteAsync(Func<Stream, Task> write) => WritesInPlace ? WriteInPlaceAsync(write) : ReplaceAsync(write);

    private async Task WriteInPlaceAsync(Func<Stream, Task> write)
    {
        await using var stream = new FileStream(_typed, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        long earlier = stream.CanSeek ? stream.Seek(0, SeekOrigin.End) : 0;
        try
        {
            await write(stream);
        }
        catch when (stream is { CanSeek: true } && new FileInfo(_target) is { Exists: true, Length: > 0 })
        {
            stream.SetLength(earlier);
            throw;
        }
    }

    // Under another name until it is whole, so that a failure leaves an earlier file as it was.
    private async Task ReplaceAsync(Func<Stream, Task> write)
    {
        try
        {
            await using (var file = File.Create(Unfinished))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(_target))
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(_target));
                await write(file);
            }
            File.Move(Unfinished, _target, overwrite: true);
        }
        finally
        {
            File.Delete(Unfinished);
        }
    }

    private void RequireWritableFolder()
    {
        try
        {
            File.Create(Unfinished, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Refusal(e.Message.Replace(Unfinished, _target, StringComparison.Ordinal));
        }
    }

    private CommandException Refusal(string why) => new(ExitCode.BadInput, $"Cannot write {_typed}: {why}");

    /// <summary>The path with every link followed, in its folders too.</summary>
    private static string Resolve(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path));

        string Follow(string full)
        {
            full = Path.TrimEndingDirectorySeparator(full);
            if (Path.GetDirectoryName(full) is not { } parent)
                return full;

            string folder = Follow(parent),
                place = Path.GetFullPath(Path.Join(folder, Path.GetFileName(full)));
            if (new FileInfo(place).LinkTarget is not { } target)
                return place;
            return ++links <= MaxLinks
                ? Follow(Path.Combine(folder, target))
                : throw CommandException.BadInput($"{path} is a loop of links.");
        }
    }
}
