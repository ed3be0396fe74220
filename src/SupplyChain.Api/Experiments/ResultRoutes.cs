using System.Text.Json.Nodes;
using SupplyChain.Api.Reports;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Kinds;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model;

namespace SupplyChain.Api.Experiments;

/// <summary>Getting results out, and bundles in.</summary>
internal sealed class ResultRoutes : IRoutes
{
    private const string Zip = "application/zip";

    public void Map(RouteGroupBuilder api)
    {
        var one = api.MapGroup("experiments/{id:guid}").WithTags("Results");
        one.MapGet("results", (Guid id, ExperimentArchive archive, HttpContext http) => Rows(id, RowFormat.Json, archive, http))
            .WithSummary("Its rows, in grid order; partial while it runs")
            .Produces<RowList>();
        foreach (var format in (RowFormat[])[RowFormat.Csv, RowFormat.Parquet])
        {
            one.MapGet($"results.{format.Extension}", (Guid id, ExperimentArchive archive, HttpContext http) =>
                    Rows(id, format, archive, http)
                )
                .WithSummary($"Its rows as a .{format.Extension} file")
                .Produces<Stream>(contentType: format.MediaType);
        }
        foreach (var table in ExperimentKind.All.SelectMany(kind => kind.Tables).DistinctBy(table => table.Name))
        {
            foreach (var format in RowFormat.All)
                MapTable(one, table, format);
        }
        foreach (var format in ReportFormat.All)
        {
            one.MapGet(format.Route, (Guid id, ExperimentArchive archive, NetworkStore networks, HttpContext http) =>
                    Report(id, format, archive, networks, http)
                )
                .WithSummary(format.Summary)
                .Produces<Stream>(contentType: format.MediaType);
        }
        one.MapGet("changes", Changes)
            .WithSummary("What changed since the experiment from: its network, its headline, and firms' losses and ranks");
        one.MapGet("changes.csv", MovedFirms)
            .WithSummary("The firms whose loss or rank moved since the experiment from, as a .csv file")
            .Produces<Stream>(contentType: RowFormat.Csv.MediaType);
        one.MapGet("analysis", Analysis).WithSummary("What is derived from its rows");
        one.MapGet("summary", Summary).WithSummary("Its main results, as text for people");
        one.MapGet("figure", MainFigure)
            .WithSummary("The description of its main figure; measure and at are as the command line's options");
        one.MapGet("cells/{cell:int}/replicas", Replicas)
            .WithSummary("Each replica of a sweep's cell, which is numbered from 0 in grid order");
        one.MapGet("disruptions", Disruptions)
            .WithSummary("The events that its hazards bring in one replica, as shocks that a run accepts");
        one.MapGet("bundle", Export)
            .WithSummary("Its request, network and results as one file")
            .Produces<Stream>(contentType: Zip)
            .ProducesProblem(StatusCodes.Status409Conflict);

        api.MapPost("bundles", Import)
            .WithTags("Results")
            .WithSummary("Import a bundle as a new experiment")
            .Accepts<Stream>(Zip, "*/*");
    }

    private static async Task<PushStreamHttpResult> Rows(Guid id, RowFormat format, ExperimentArchive archive, HttpContext http)
    {
        var cancellation = http.RequestAborted;
        var (view, plan, results) = await archive.OpenAsync(id, cancellation);
        results.Progress = Transfers.Of(http);
        return TypedResults.Stream(
            body => format.WriteAsync(body, plan.Columns, results.RowsAsync(cancellation), cancellation),
            format.MediaType,
            format == RowFormat.Json ? null : FileNames.For(view.Name, format.Extension)
        );
    }

    // Through a file, so that a refusal can still be the answer.
    private static async Task<FileStreamHttpResult> Report(
        Guid id,
        ReportFormat format,
        ExperimentArchive archive,
        NetworkStore store,
        HttpContext http
    )
    {
        var (view, plan, results) = await archive.OpenAsync(id, http.RequestAborted);
        results.Progress = Transfers.Of(http);
        var networks = new Dictionary<Guid, (string, IReadOnlyList<string>)>();
        foreach (var used in plan.Request.NetworkId is { } only ? [only] : plan.Request.VariedNetworks.Keys)
            networks[used] = await store.FindAsync(used, http.RequestAborted) is { } found
                ? (found.Title(), found.Warnings)
                : ("Deleted", []);

        var file = TemporaryFile.Create();
        http.Response.RegisterForDisposeAsync(file);
        await format.WriteAsync(new(view, plan, results, networks), file, http.RequestAborted);
        file.Position = 0;
        return TypedResults.File(
            file,
            format.MediaType,
            format.Extension == "html" ? null : FileNames.For(view.Name, format.Extension)
        );
    }

    private static void MapTable(RouteGroupBuilder one, FurtherTable table, RowFormat format)
    {
        async Task<PushStreamHttpResult> Table(Guid id, string? by, ExperimentArchive archive, CancellationToken cancellation)
        {
            var (view, plan, results) = await archive.OpenAsync(id, cancellation);
            var own = plan.Request.Kind.Tables.FirstOrDefault(known => known.Name == table.Name)
                ?? throw new RefusedException(Refusal.NotFound, $"A {view.Kind} has no table {table.Name}.");
            var (columns, rows) = await own.OpenAsync(plan, results, by, cancellation);
            return TypedResults.Stream(
                body => format.WriteAsync(body, columns, rows, cancellation),
                format.MediaType,
                format == RowFormat.Json
                    ? null
                    : FileNames.For(
                        view.Name,
                        $"{(by is null or "firm" ? table.Name : $"{table.Name}-by-{by}")}.{format.Extension}"
                    )
            );
        }

        if (format == RowFormat.Json)
            one.MapGet(table.Name, Table).WithSummary(table.Title).Produces<RowList>();
        else
            one.MapGet($"{table.Name}.{format.Extension}", Table)
                .WithSummary($"{table.Title}, as a .{format.Extension} file")
                .Produces<Stream>(contentType: format.MediaType);
    }

    private static async Task<JsonObject> Analysis(Guid id, ExperimentArchive archive, CancellationToken cancellation) =>
        await archive.AnalyseAsync(await archive.OpenAsync(id, cancellation), cancellation);

    private static async Task<ExperimentChanges> Changes(
        Guid id,
        string? from,
        ExperimentArchive archive,
        CancellationToken cancellation
    ) =>
        Guid.TryParse(from, out var earlier)
            ? await ExperimentChanges.BetweenAsync(
                await archive.OpenAsync(earlier, cancellation),
                await archive.OpenAsync(id, cancellation),
                cancellation
            )
            : throw new InvalidRequestException("from", "from must be the id of the experiment to compare it with.");

    private static async Task<PushStreamHttpResult> MovedFirms(Guid id, string? from, ExperimentArchive archive, HttpContext http)
    {
        var (rows, csv) = ((await Changes(id, from, archive, http.RequestAborted)).Table(), RowFormat.Csv);
        return TypedResults.Stream(
            body => csv.WriteAsync(body, ExperimentChanges.Columns, rows, http.RequestAborted),
            csv.MediaType,
            "changes.csv"
        );
    }

    private static async Task<ResultSummary> Summary(Guid id, ExperimentArchive archive, CancellationToken cancellation)
    {
        var (_, plan, results) = await archive.OpenAsync(id, cancellation);
        return new(
            await plan.Presentation.HeadlineAsync(results, cancellation),
            await plan.Presentation.TableAsync(results, cancellation)
        );
    }

    private static async Task<Figure> MainFigure(
        Guid id,
        string? measure,
        string[]? at,
        ExperimentArchive archive,
        CancellationToken cancellation
    )
    {
        var (_, plan, results) = await archive.OpenAsync(id, cancellation);
        var choice = FigureChoice.Parse(measure, at ?? []);
        plan.Presentation.Check(choice);
        return (await plan.Presentation.FigureAsync(results, choice, cancellation)).In(plan.Request.Units);
    }

    private static async Task<ReplicaList> Replicas(Guid id, int cell, ExperimentArchive archive, CancellationToken cancellation)
    {
        var (_, plan, results) = await archive.OpenAsync(id, cancellation);
        if (plan.CellReplicas is not var (replicas, firmStatistics))
            throw new RefusedException(Refusal.NotFound, "Only a sweep's cells can be opened.");

        var grid = plan.Request.Grid;
        if (cell < 0 || cell >= grid.Count)
            throw new InvalidRequestException("cell", FormattableString.Invariant($"cell must be from 0 to {grid.Count - 1}."));
        var stored = (await results.ReplicasAsync([grid[cell]], replicas, firmStatistics, cancellation))[0];
        return new(stored, FollowUps.Run(plan.Request, grid[cell], replica: 0), Survival.Curve(stored));
    }

    private static async Task<ShockList> Disruptions(
        Guid id,
        string? replica,
        ExperimentArchive archive,
        CancellationToken cancellation
    )
    {
        var request = (await archive.OpenAsync(id, cancellation)).Plan.Request;
        return new(FollowUps.Disruptions(request, RequestInput.Whole(replica, nameof(replica)) ?? 0));
    }

    private static async Task<PushStreamHttpResult> Export(
        Guid id,
        ExperimentArchive archive,
        Bundles bundles,
        HttpContext http,
        CancellationToken cancellation
    )
    {
        var experiment = await archive.OpenAsync(id, cancellation);
        experiment.Results.Progress = Transfers.Of(http);
        Bundles.MustBeComplete(experiment.View);
        return TypedResults.Stream(
            body => bundles.ExportAsync(experiment, body, cancellation),
            Zip,
            FileNames.For(experiment.View.Name, "zip")
        );
    }

    private static async Task<Created<ExperimentView>> Import(HttpRequest request, Bundles bundles)
    {
        request.AllowLargeBody();
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
            throw new InvalidRequestException(
                "body",
                "Send the bundle as the body, not in a form: curl --data-binary @bundle.zip."
            );
        var experiment = await bundles.ImportAsync(
            request.Body,
            request.ContentLength,
            Caller.From(request.HttpContext.User),
            Transfers.Of(request.HttpContext),
            request.HttpContext.RequestAborted
        );
        return TypedResults.Created(ExperimentRoutes.Location(experiment), experiment);
    }

    private sealed record ShockList(JsonArray Shocks);

    private sealed record RowList(IReadOnlyList<JsonObject> Rows);

    /// <param name="Run">The request for the run that is replica 0; change its replica for any other.</param>
    private sealed record ReplicaList(
        IReadOnlyList<ReplicaResult> Replicas,
        JsonObject Run,
        IReadOnlyList<SurvivalPoint> Survival
    );
}
