using SupplyChain.Api.Reports;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Cli;

/// <summary>An experiment's results, whether a service has them or this process does.</summary>
internal abstract class FinishedExperiment(JsonElement request)
{
    public JsonElement Request => request;

    public string Name => request.GetProperty("name").GetString()!;

    /// <param name="table">One of the kind's <see cref="ExperimentKind.Tables"/>, or null for its rows.</param>
    public abstract Task WriteRowsAsync(RowFormat format, Stream destination, string? table = null, string? by = null);

    public abstract Task WriteReportAsync(ReportFormat format, Stream destination);

    public abstract Task WriteBundleAsync(Stream destination);

    public abstract Task<JsonElement> AnalysisAsync();

    public abstract Task<ResultTable?> TableAsync();

    public abstract Task<Figure> FigureAsync(FigureChoice choice);

    public async Task<JsonElement[]> RowsAsync()
    {
        using var json = new MemoryStream();
        await WriteRowsAsync(RowFormat.Json, json);
        return [.. JsonElement.Parse(json.GetBuffer().AsSpan(0, (int)json.Length)).GetProperty("rows").EnumerateArray()];
    }
}

internal sealed class ServedExperiment(ServiceClient service, ExperimentView experiment) : FinishedExperiment(experiment.Request)
{
    private string Path => $"experiments/{experiment.Id}";

    public override Task WriteRowsAsync(RowFormat format, Stream destination, string? table = null, string? by = null) =>
        service.DownloadAsync($"{Path}/{table ?? "results"}{format.Suffix}{ClientCommands.Query(("by", by))}", destination);

    public override Task WriteReportAsync(ReportFormat format, Stream destination) =>
        service.DownloadAsync($"{Path}/{format.Route}", destination);

    public override Task WriteBundleAsync(Stream destination) => service.DownloadAsync($"{Path}/bundle", destination);

    public override Task<JsonElement> AnalysisAsync() => service.GetAsync<JsonElement>($"{Path}/analysis");

    public override async Task<ResultTable?> TableAsync() => (await service.GetAsync<ResultSummary>($"{Path}/summary")).Table;

    public override Task<Figure> FigureAsync(FigureChoice choice)
    {
        string query = ClientCommands.Query([
            ("measure", choice.Measure),
            .. choice.Fixed.Select(at => ("at", (string?)$"{at.Axis}={at.Value}")),
        ]);
        return service.GetAsync<Figure>($"{Path}/figure{query}");
    }
}

internal sealed class InProcessExperiment(
    ExperimentPlan plan,
    LocalExperiment results,
    Report report,
    CancellationToken cancellation
) : FinishedExperiment(JsonSerializer.SerializeToElement(plan.Request.Json))
{
    public const string NoBundle =
        "A bundle comes from a service. With --local, write .csv, .parquet, .json, .xlsx, .html, .png or .svg.";

    public override async Task WriteRowsAsync(RowFormat format, Stream destination, string? table = null, string? by = null)
    {
        var (columns, rows) = table is null
            ? new(plan.Columns, results.RowsAsync(cancellation))
            : await FurtherTable.Of(plan.Request.Kind, table).OpenAsync(plan, results, by, cancellation);
        await format.WriteAsync(destination, columns, rows, cancellation);
    }

    public override Task WriteReportAsync(ReportFormat format, Stream destination) =>
        format.WriteAsync(report, destination, cancellation);

    public override Task WriteBundleAsync(Stream destination) => throw CommandException.BadInput(NoBundle);

    public override async Task<JsonElement> AnalysisAsync() =>
        JsonSerializer.SerializeToElement(await plan.AnalyseAsync(results, cancellation), Json.Options);

    public override Task<ResultTable?> TableAsync() => plan.Presentation.TableAsync(results, cancellation);

    public override async Task<Figure> FigureAsync(FigureChoice choice) =>
        (await plan.Presentation.FigureAsync(results, choice, cancellation)).In(plan.Request.Units);
}
