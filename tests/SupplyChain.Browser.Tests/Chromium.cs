using Microsoft.Playwright;

namespace SupplyChain.Browser.Tests;

/// <summary>The system's Chromium, started once for the whole process.</summary>
public static class Chromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    // Playwright's driver closes the browser when this process ends.
    private static readonly Lazy<Task<IBrowser>> Shared = new(async () =>
        await (await Playwright.CreateAsync()).Chromium.LaunchAsync(new() { ExecutablePath = Find(), Args = ["--disable-gpu"] })
    );

    public static Task<IBrowser> GetAsync() => Shared.Value;

    private static string Find() =>
        Environment.GetEnvironmentVariable("CHROMIUM")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(_ => Names, Path.Combine)
            .FirstOrDefault(File.Exists)
        ?? throw new FileNotFoundException("Chromium is not on the PATH. Install it, or set CHROMIUM to its program.");
}
