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

    public abstract Task WriteRowsAsync(RowFormat format, Stream destination, CancellationToken cancellation);

    /// <summary>One of the kind's <see cref="ExperimentKind.Tables"/>.</summary>
    public abstract Task WriteTableAsync(
        string table,
        string? by,
        RowFormat format,
        Stream destination,
        CancellationToken cancellation
    );

    public abstract Task WriteReportAsync(ReportFormat format, Stream destination, CancellationToken cancellation);

    public abstract Task WriteBundleAsync(Stream destination, CancellationToken cancellation);

    public abstract Task<JsonElement> AnalysisAsync(CancellationToken cancellation);

    public abstract Task<ResultTable?> TableAsync(CancellationToken cancellation);

    public abstract Task<Figure> FigureAsync(FigureChoice choice, CancellationToken cancellation);

    public async Task<JsonElement[]> RowsAsync(CancellationToken cancellation)
    {
        using var json = new MemoryStream();
        await WriteRowsAsync(RowFormat.Json, json, cancellation);
        return [.. JsonElement.Parse(json.GetBuffer().AsSpan(0, (int)json.Length)).GetProperty("rows").EnumerateArray()];
    }
}

internal sealed class ServedExperiment(ServiceClient service, ExperimentView experiment) : FinishedExperiment(experiment.Request)
{
    public override Task WriteRowsAsync(RowFormat format, Stream destination, CancellationToken cancellation) =>
        service.DownloadAsync(
            $"experiments/{experiment.Id}/results{(format == RowFormat.Json ? "" : $".{format.Extension}")}",
            destination,
            cancellation
        );

    public override Task WriteTableAsync(
        string table,
        string? by,
        RowFormat format,
        Stream destination,
        CancellationToken cancellation
    ) =>
        service.DownloadAsync(
            $"experiments/{experiment.Id}/{Uri.EscapeDataString(table)}{(format == RowFormat.Json ? "" : $".{format.Extension}")}{ClientCommands.Query([("by", by)])}",
            destination,
            cancellation
        );

    public override Task WriteReportAsync(ReportFormat format, Stream destination, CancellationToken cancellation) =>
        service.DownloadAsync($"experiments/{experiment.Id}/{format.Route}", destination, cancellation);

    public override Task WriteBundleAsync(Stream destination, CancellationToken cancellation) =>
        service.DownloadAsync($"experiments/{experiment.Id}/bundle", destination, cancellation);

    public override Task<JsonElement> AnalysisAsync(CancellationToken cancellation) =>
        service.GetAsync<JsonElement>($"experiments/{experiment.Id}/analysis", cancellation);

    public override async Task<ResultTable?> TableAsync(CancellationToken cancellation) =>
        (await service.GetAsync<ResultSummary>($"experiments/{experiment.Id}/summary", cancellation)).Table;

    public override Task<Figure> FigureAsync(FigureChoice choice, CancellationToken cancellation)
    {
        string query = ClientCommands.Query([
            ("measure", choice.Measure),
            .. choice.Fixed.Select(at => ("at", (string?)$"{at.Axis}={at.Value}")),
        ]);
        return service.GetAsync<Figure>($"experiments/{experiment.Id}/figure{query}", cancellation);
    }
}

internal sealed class InProcessExperiment(ExperimentPlan plan, LocalExperiment results, Report report)
    : FinishedExperiment(JsonSerializer.SerializeToElement(plan.Request.Json))
{
    public const string NoBundle =
        "A bundle comes from a service. With --local, write .csv, .parquet, .json, .xlsx, .html, .png or .svg.";

    public override Task WriteRowsAsync(RowFormat format, Stream destination, CancellationToken cancellation) =>
        format.WriteAsync(destination, plan.Columns, results.RowsAsync(cancellation), cancellation);

    public override async Task WriteTableAsync(
        string table,
        string? by,
        RowFormat format,
        Stream destination,
        CancellationToken cancellation
    )
    {
        var (columns, rows) = await FurtherTable.Of(plan.Request.Kind, table).OpenAsync(plan, results, by, cancellation);
        await format.WriteAsync(destination, columns, rows, cancellation);
    }

    public override Task WriteReportAsync(ReportFormat format, Stream destination, CancellationToken cancellation) =>
        format.WriteAsync(report, destination, cancellation);

    public override Task WriteBundleAsync(Stream destination, CancellationToken cancellation) =>
        throw CommandException.BadInput(NoBundle);

    public override async Task<JsonElement> AnalysisAsync(CancellationToken cancellation) =>
        JsonSerializer.SerializeToElement(await plan.AnalyseAsync(results, cancellation), Json.Options);

    public override Task<ResultTable?> TableAsync(CancellationToken cancellation) =>
        plan.Presentation.TableAsync(results, cancellation);

    public override async Task<Figure> FigureAsync(FigureChoice choice, CancellationToken cancellation) =>
        (await plan.Presentation.FigureAsync(results, choice, cancellation)).In(plan.Request.Units);
}
