using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using SupplyChain.Archive.Records;

namespace SupplyChain.Api.Reports;

/// <summary>An experiment with all that somebody without an account needs to read it and to repeat it.</summary>
/// <param name="Networks">The name of each network that it uses, and what its import warned of.</param>
public sealed record Report(
    ExperimentView View,
    ExperimentPlan Plan,
    IResults Results,
    IReadOnlyDictionary<Guid, (string Name, IReadOnlyList<string> Warnings)> Networks
)
{
    public IEnumerable<string> Warnings =>
        [
            .. View.State == ExperimentState.Succeeded
                ? (string[])[]
                : [$"This experiment is not finished (its state is {Json.Word(View.State)}), so its results are partial."],
            .. View.Warnings,
        ];

    public IEnumerable<string> Assumptions =>
        View.Assumptions.Concat(
            Networks.Values.SelectMany(
                network => network.Warnings,
                (network, warning) => $"On importing {network.Name}: {warning}"
            )
        );

    /// <summary>What it takes to repeat it, beside the request.</summary>
    public IEnumerable<(string Label, string Text)> Provenance =>
        [
            ("Author", View.ImportedFrom ?? View.Author),
            ("Finished", View.FinishedAt is { } time ? Format.Time(time) : "not yet"),
            ("Engine version", FormattableString.Invariant($"{View.EngineVersion}")),
            ("Seed", FormattableString.Invariant($"{Plan.Request.Seed}")),
            .. from named in Networks
            let network = Plan.Request.VariedNetworks.GetValueOrDefault(named.Key) ?? Plan.Request.Parameters.Network!
            select (
                "Network",
                $"{named.Value.Name}: {Format.Count(network.Firms, "firm")} and {Format.Count(network.Links.Count, "link")}, id {named.Key}"
            ),
            (
                "Please cite",
                "D. Martin, J. Moran, D. Panja and J.-P. Bouchaud, Fragility-Resilience Trade-off and Excess Volatility in Supply Chain Networks."
            ),
        ];

    internal async Task WritePageAsync(Stream output, CancellationToken cancellation)
    {
        await using var services = new ServiceCollection().BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var given = ParameterView.FromDictionary(
            new Dictionary<string, object?>
            {
                [nameof(ReportPage.Report)] = this,
                [nameof(ReportPage.Cancellation)] = cancellation,
            }
        );
        string page = await renderer.Dispatcher.InvokeAsync(async () =>
            (await renderer.RenderComponentAsync<ReportPage>(given)).ToHtmlString()
        );
        await output.WriteAsync(System.Text.Encoding.UTF8.GetBytes(page), cancellation);
    }
}

/// <summary>A file that holds a whole <see cref="Report"/>.</summary>
/// <param name="Route">The last part of its route.</param>
public sealed record ReportFormat(
    string Route,
    string MediaType,
    string Summary,
    Func<Report, Stream, CancellationToken, Task> WriteAsync
)
{
    public static IReadOnlyList<ReportFormat> All { get; } =
    [
        new(
            "report.html",
            "text/html; charset=utf-8",
            "A report on one self-contained page, for reading and printing",
            (report, output, cancellation) => report.WritePageAsync(output, cancellation)
        ),
        new(
            "results.xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            "A workbook with a sheet for each table, and one for the request",
            Workbook.WriteAsync
        ),
    ];

    public string Extension => Route.Split('.')[1];
}
