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
        foreach (var format in RowFormat.All)
        {
            MapRows(one, "results", format, (Guid id, HttpContext http) => Rows(id, format, http))
                .WithSummary(
                    format == RowFormat.Json
                        ? "Its rows, in grid order; partial while it runs"
                        : $"Its rows as a .{format.Extension} file"
                );
            foreach (var table in ExperimentKind.All.SelectMany(kind => kind.Tables).DistinctBy(table => table.Name))
                MapRows(one, table.Name, format, (Guid id, string? by, HttpContext http) =>
                        Table(id, table.Name, by, format, http)
                    )
                    .WithSummary(format == RowFormat.Json ? table.Title : $"{table.Title}, as a .{format.Extension} file");
        }
        foreach (var format in ReportFormat.All)
        {
            one.MapGet(format.Route, (Guid id, NetworkStore networks, HttpContext http) => Report(id, format, networks, http))
                .WithSummary(format.Summary)
                .Produces<Stream>(contentType: format.MediaType);
        }
        one.MapGet("changes", Changes)
            .WithSummary("What changed since the experiment from: its network, its headline, and firms' losses and ranks");
        MapRows(one, "changes", RowFormat.Csv, MovedFirms)
            .WithSummary("The firms whose loss or rank moved since the experiment from, as a .csv file");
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

    private static RouteHandlerBuilder MapRows(RouteGroupBuilder one, string name, RowFormat format, Delegate handler) =>
        one.MapGet(name + format.Suffix, handler)
            .Produces(StatusCodes.Status200OK, format == RowFormat.Json ? typeof(RowList) : typeof(Stream), format.MediaType);

    private static PushStreamHttpResult Send(TableRows table, RowFormat format, string file, HttpContext http) =>
        TypedResults.Stream(
            body => format.WriteAsync(body, table.Columns, table.Rows, http.RequestAborted),
            format.MediaType,
            format == RowFormat.Json ? null : file
        );

    private static async Task<PushStreamHttpResult> Rows(Guid id, RowFormat format, HttpContext http)
    {
        var (view, plan, results) = await http.OpenAsync(id);
        return Send(
            new(plan.Columns, results.RowsAsync(http.RequestAborted)),
            format,
            FileNames.For(view.Name, format.Extension),
            http
        );
    }

    private static async Task<PushStreamHttpResult> Table(Guid id, string name, string? by, RowFormat format, HttpContext http)
    {
        var (view, plan, results) = await http.OpenAsync(id);
        var table = plan.Request.Kind.Tables.FirstOrDefault(known => known.Name == name)
            ?? throw new RefusedException(Refusal.NotFound, $"A {view.Kind} has no table {name}.");
        string file = FileNames.For(view.Name, $"{name}{(by is null or "firm" ? "" : $"-by-{by}")}.{format.Extension}");
        return Send(await table.OpenAsync(plan, results, by, http.RequestAborted), format, file, http);
    }

    // Through a file, so that a refusal can still be the answer.
    private static async Task<FileStreamHttpResult> Report(Guid id, ReportFormat format, NetworkStore store, HttpContext http)
    {
        var (view, plan, results) = await http.OpenAsync(id);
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

    private static async Task<JsonObject> Analysis(Guid id, ExperimentArchive archive, HttpContext http) =>
        await archive.AnalyseAsync(await http.OpenAsync(id), http.RequestAborted);

    private static async Task<ExperimentChanges> Changes(Guid id, string? from, HttpContext http) =>
        Guid.TryParse(from, out var earlier)
            ? await ExperimentChanges.BetweenAsync(await http.OpenAsync(earlier), await http.OpenAsync(id), http.RequestAborted)
            : throw new InvalidRequestException("from", "from must be the id of the experiment to compare it with.");

    private static async Task<PushStreamHttpResult> MovedFirms(Guid id, string? from, HttpContext http) =>
        Send((await Changes(id, from, http)).Table(), RowFormat.Csv, "changes.csv", http);

    private static async Task<ResultSummary> Summary(Guid id, HttpContext http)
    {
        var (_, plan, results) = await http.OpenAsync(id);
        return new(
            await plan.Presentation.HeadlineAsync(results, http.RequestAborted),
            await plan.Presentation.TableAsync(results, http.RequestAborted)
        );
    }

    private static async Task<Figure> MainFigure(Guid id, string? measure, string[]? at, HttpContext http)
    {
        var (_, plan, results) = await http.OpenAsync(id);
        var choice = FigureChoice.Parse(measure, at ?? []);
        plan.Presentation.Check(choice);
        return (await plan.Presentation.FigureAsync(results, choice, http.RequestAborted)).In(plan.Request.Units);
    }

    private static async Task<ReplicaList> Replicas(Guid id, int cell, HttpContext http)
    {
        var (_, plan, results) = await http.OpenAsync(id);
        if (plan.CellReplicas is not var (replicas, firmStatistics))
            throw new RefusedException(Refusal.NotFound, "Only a sweep's cells can be opened.");

        var grid = plan.Request.Grid;
        if (cell < 0 || cell >= grid.Count)
            throw new InvalidRequestException("cell", FormattableString.Invariant($"cell must be from 0 to {grid.Count - 1}."));
        var stored = (await results.ReplicasAsync([grid[cell]], replicas, firmStatistics, http.RequestAborted))[0];
        return new(stored, FollowUps.Run(plan.Request, grid[cell], replica: 0), Survival.Curve(stored));
    }

    private static async Task<ShockList> Disruptions(Guid id, string? replica, HttpContext http)
    {
        var request = (await http.OpenAsync(id)).Plan.Request;
        return new(FollowUps.Disruptions(request, RequestInput.Whole(replica, nameof(replica)) ?? 0));
    }

    private static async Task<PushStreamHttpResult> Export(Guid id, Bundles bundles, HttpContext http)
    {
        var experiment = await http.OpenAsync(id);
        Bundles.MustBeComplete(experiment.View);
        return TypedResults.Stream(
            body => bundles.ExportAsync(experiment, body, http.RequestAborted),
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
