using System.Collections.Concurrent;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

/// <summary>A fresh page on the real service. Any console error, script dialog or request to another host fails the test.</summary>
public abstract class BrowserTest(ServiceFixture service) : IAsyncLifetime
{
    /// <summary>Text that runs a script wherever it is taken for markup.</summary>
    protected const string Markup = "<img src=x onerror=alert(1)>";

    private readonly ConcurrentQueue<string> _faults = [];
    private readonly List<string> _expectedErrors = [];

    protected ServiceFixture Service => service;

    protected HttpClient Client => service.Client;

    protected IPage Page { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        float patience = (float)Wait.Patience.TotalMilliseconds / 2;
        Assertions.SetDefaultExpectTimeout(patience);

        // German, so that anything that follows the browser's locale shows up.
        var context = await (await Chromium.GetAsync()).NewContextAsync(
            new()
            {
                BaseURL = service.Address.ToString(),
                IgnoreHTTPSErrors = true,
                Locale = "de-DE",
                ViewportSize = new() { Width = 1360, Height = 900 },
            }
        );
        context.SetDefaultTimeout(patience);
        context.Request += (_, request) =>
        {
            if (request.Url.StartsWith("http", StringComparison.Ordinal) && !new Uri(request.Url).IsLoopback)
                _faults.Enqueue($"Request to another host: {request.Url}");
        };

        Page = await context.NewPageAsync();
        if (int.TryParse(Environment.GetEnvironmentVariable("LATENCY"), out int latency))
            await SlowTheConnectionAsync(latency);
        Page.PageError += (_, error) => _faults.Enqueue(error);
        Page.Console += (_, message) =>
        {
            if (message.Type == "error")
                _faults.Enqueue($"{message.Text} at {message.Location}");
        };
        Page.Dialog += async (_, dialog) =>
        {
            _faults.Enqueue($"A script opened a dialog: {dialog.Message}");
            await dialog.DismissAsync();
        };
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        string[] faults =
        [
            .. _faults.Where(fault => !_expectedErrors.Any(expected => fault.Contains(expected, StringComparison.Ordinal))),
        ];
        if (TestContext.Current is { TestState.Result: TestResult.Failed, TestOutputHelper: { } output })
            output.WriteLine($"The page at {Page.Url} read:\n{await Page.InnerTextAsync("body")}");
        await Page.Context.CloseAsync();
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    protected static ILocatorAssertions Expect(ILocator locator) => Assertions.Expect(locator);

    /// <summary>Use it for addresses: WaitForURLAsync misses a change that arrives just as it begins to wait.</summary>
    protected static IPageAssertions Expect(IPage page) => Assertions.Expect(page);

    /// <summary>Lets console errors with this text pass, for a test that provokes them.</summary>
    protected void AllowError(string text) => _expectedErrors.Add(text);

    /// <summary>Delays all that pages opened from now on send to the server, as a distant or a busy one would.</summary>
    protected Task SlowTheConnectionAsync(int milliseconds) =>
        Page.AddInitScriptAsync(
            FormattableString.Invariant(
                $$"""
                {
                  const send = WebSocket.prototype.send;
                  WebSocket.prototype.send = function (data) {
                    const copy = data.slice(0);
                    setTimeout(() => this.readyState === WebSocket.OPEN && send.call(this, copy), {{milliseconds}});
                  };
                }
                """
            )
        );

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    protected ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    /// <summary>Waits for the field to be enabled, as a person must and Playwright does not.</summary>
    protected async Task ChooseFileAsync(string label, string name, byte[] content)
    {
        await Expect(Field(label)).ToBeEnabledAsync();
        await Field(label)
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = name,
                    MimeType = "application/octet-stream",
                    Buffer = content,
                }
            );
    }

    /// <summary>The plot of the chart with this title, once it is drawn.</summary>
    protected ILocator Chart(string title) =>
        Page.GetByRole(AriaRole.Figure, new() { Name = title, Exact = true }).Locator(".chart-plot[data-drawn]");

    /// <summary>If SCREENSHOTS names a folder, saves the page there in the light theme, the dark one and a narrow window.</summary>
    protected async Task ScreenshotsAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("SCREENSHOTS") is not { Length: > 0 } folder)
            return;

        var size = Page.ViewportSize!;
        foreach (
            var (look, scheme, width) in new[]
            {
                ("dark", ColorScheme.Dark, size.Width),
                ("narrow", ColorScheme.Light, 400),
                ("light", ColorScheme.Light, size.Width),
            }
        )
        {
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Page.SetViewportSizeAsync(width, size.Height);
            await Page.EvaluateAsync("scrollTo(0, 0)");
            await Task.Delay(1000);
            await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{look}.png"), FullPage = true });
        }
    }
}
