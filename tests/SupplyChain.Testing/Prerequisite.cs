using System.Diagnostics;
using Xunit;

namespace SupplyChain.Testing;

/// <summary>What a test needs beyond the .NET SDK and npm.</summary>
public static class Prerequisite
{
    /// <summary>Skips the test, or fails it under <c>.ci/run</c>, where everything must run.</summary>
    public static void Require(bool present, string what)
    {
        if (present)
            return;
        Assert.True(Environment.GetEnvironmentVariable("SKIP_NO_TEST") is null, $"This test needs {what}.");
        Assert.Skip($"It needs {what}.");
    }

    /// <summary>Runs a program, and tells whether it exists and succeeded.</summary>
    public static bool Succeeds(string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
            process.StandardError.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }
}
