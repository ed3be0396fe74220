using System.Diagnostics;
using Microsoft.Playwright;
using SupplyChain.Browser.Tests;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Dashboard;

internal sealed class DrawingBenchmark : IBenchmark
{
    private const int Visits = 5;

    // Tiny economies: what is drawn depends on the number of cells alone.
    private const string Sweep = """
        { "replicas": 2, "parameters": { "firms": 8, "steps": 60 },
          "axes": { "sigma": { "from": 0.01, "to": 2, "count": 201 }, "kappa": { "from": 1.2, "to": 5, "count": 201 } } }
        """;

    public string Name => "drawing";

    public string Description => "A 201 × 201 sweep in Chromium, each visit with an empty cache";

    public async Task RunAsync(Report report)
    {
        await using var service = await RunningService.StartAsync(workers: Environment.ProcessorCount);

        // The service keeps a sweep that has just been shown, so each visit is the first to a sweep of its own.
        var addresses = new List<Uri>();
        for (int i = 0; i <= Visits; i++)
            addresses.Add(new(service.Client.BaseAddress!, $"experiments/{await service.Client.RunAsync("sweeps", Sweep)}"));

        var visits = new List<Visit>();
        foreach (var address in addresses)
            visits.Add(await VisitAsync(address));
        double Median(Func<Visit, double> figure) => visits.Skip(1).Select(figure).Order().ElementAt(Visits / 2);

        report.Figure("The service's very first page, until drawn", visits[0].Open, "ms");
        report.AtMost("From opening the address until drawn", Median(visit => visit.Open), "ms", 2000);
        report.AtMost("Hovering, until the cell's values show", Median(visit => visit.Hover), "ms", 100);
        report.AtMost("Clicking a cell, until its statistics show", Median(visit => visit.Click), "ms", 1000);
        report.AtMost("Choosing another measure, until drawn", Median(visit => visit.Switch), "ms", 1000);
    }

    private static async Task<Visit> VisitAsync(Uri address)
    {
        await using var context = await (await Chromium.GetAsync()).NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1360, Height = 900 },
            }
        );
        var page = await context.NewPageAsync();

        async Task<double> TimeAsync(Func<Task> action, string selector, string text)
        {
            long started = Stopwatch.GetTimestamp();
            await action();
            // Checked on every frame: a locator's own waiting backs off to half a second.
            await page.WaitForFunctionAsync(
                "([selector, text]) => document.querySelector(selector)?.textContent.includes(text)",
                new[] { selector, text }
            );
            double milliseconds = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
            await Task.Delay(1000);
            return milliseconds;
        }

        const string Diagram = "[aria-label='Phase diagram'] [data-drawn]";
        double open = await TimeAsync(
            () => page.GotoAsync(address.ToString(), new() { WaitUntil = WaitUntilState.Commit }),
            Diagram,
            "Crash probability"
        );
        var box = (await page.Locator(Diagram).BoundingBoxAsync())!;
        var (x, y) = (box.X + box.Width / 2, box.Y + box.Height / 2);
        return new(
            open,
            await TimeAsync(() => page.Mouse.MoveAsync(x, y), $"{Diagram} .chart-tip", "Replicas"),
            await TimeAsync(() => page.Mouse.ClickAsync(x, y), "aside", "Cell σ"),
            await TimeAsync(
                () => page.GetByLabel("Measure", new() { Exact = true }).SelectOptionAsync("output"),
                Diagram,
                "Mean output"
            )
        );
    }

    private sealed record Visit(double Open, double Hover, double Click, double Switch);
}
