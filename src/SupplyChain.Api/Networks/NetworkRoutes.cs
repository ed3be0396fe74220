using System.Security.Claims;
using SupplyChain.Api.Documentation;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;
using ImportAnswer = Microsoft.AspNetCore.Http.HttpResults.Results<
    Microsoft.AspNetCore.Http.HttpResults.Created<SupplyChain.Archive.Networks.NetworkView>,
    Microsoft.AspNetCore.Http.HttpResults.Ok<SupplyChain.Archive.Networks.NetworkDraft>,
    Microsoft.AspNetCore.Http.HttpResults.ValidationProblem,
    Microsoft.AspNetCore.Http.HttpResults.ProblemHttpResult
>;

namespace SupplyChain.Api.Networks;

/// <summary>Imported networks.</summary>
internal sealed class NetworkRoutes : IRoutes
{
    private const string Csv = "text/csv",
        GraphMl = "application/graphml+xml";

    public void Map(RouteGroupBuilder api)
    {
        var networks = api.MapGroup("networks").WithTags("Networks");
        TakesFile(networks.MapPost("", Import), NetworkUpload.NetworkFields)
            .WithSummary("Import a list of links, a bill of materials, a graph or an input-output table");
        networks
            .MapGet("imports/{id:guid}", ProgressOf)
            .WithSummary("How far an import that was given this id as its progress is");
        networks.MapGet("", List).WithSummary("The networks, newest first");

        var one = networks.MapGroup("{id:guid}");
        one.MapGet("", Get).WithSummary("A network");
        one.MapPatch("", Edit)
            .WithSummary("Change its name, period, unit or step")
            .Accepts<NetworkPatch>("application/json", "*/*");
        one.MapGet("firms", Firms).WithSummary("Its firms, with the labels by which outages name them");
        TakesFile(one.MapPost("firms", AddFirms), NetworkUpload.AttributeFields(AttributeTable.Firms))
            .WithSummary("A new network with the attributes in a table of firms");
        TakesFile(one.MapPost("needs", AddNeeds), NetworkUpload.AttributeFields(AttributeTable.Needs))
            .WithSummary("A new network with the needs in a table of inputs by buyers");
        one.MapGet("firms.csv", DownloadFirms)
            .WithSummary("Its table of firms, to fill in and send back")
            .Produces<Stream>(contentType: Csv);
        one.MapGet("links.csv", Download)
            .WithSummary("Its links, as a file that imports again to the same network")
            .Produces<Stream>(contentType: Csv);
        one.MapGet("network.graphml", DownloadGraph)
            .WithSummary("Its firms and links as GraphML")
            .Produces<Stream>(contentType: GraphMl);
        one.MapDelete("", Delete).WithSummary("Delete it, unless an experiment uses it");
    }

    private static RouteHandlerBuilder TakesFile(RouteHandlerBuilder route, IReadOnlyList<ImportOption> fields) =>
        route
            .WithDescription(
                "The body is a text file, a workbook, a zip, GraphML or node-link JSON, whatever its content type, or a form with the file and any of the options."
            )
            .Accepts<Stream>(Csv, "*/*")
            .TakesQuery(
                fields.Select(field => (field.Name, field.Description, new OpenApiSchema { Type = NetworkUpload.TypeOf(field) }))
            );

    [ReadsOwnQuery]
    private static Task<ImportAnswer> Import(HttpContext http, NetworkStore store) =>
        Receive(http, store, NetworkUpload.NetworkFields, null, async upload =>
        {
            var options = upload.Options;
            if (Id(upload, "layoutOf") is { } model)
                options = options.Over(await store.LayoutOfAsync(model, http.RequestAborted));
            var imported = await store.ReadAsync(upload.File, options, Id(upload, "progress"), http.RequestAborted);
            var earlier = Id(upload, "attributesOf");
            imported = await store.CarryOverAsync(imported, earlier, Id(upload, "layoutOf"), http.RequestAborted);
            return (imported, earlier is { } id ? (await Get(id, store, http.RequestAborted)).Name : upload.FileName);
        });

    [ReadsOwnQuery]
    private static Task<ImportAnswer> AddFirms(Guid id, HttpContext http, NetworkStore store) =>
        Describe(id, AttributeTable.Firms, http, store);

    [ReadsOwnQuery]
    private static Task<ImportAnswer> AddNeeds(Guid id, HttpContext http, NetworkStore store) =>
        Describe(id, AttributeTable.Needs, http, store);

    private static Task<ImportAnswer> Describe(Guid id, AttributeTable table, HttpContext http, NetworkStore store) =>
        Receive(http, store, NetworkUpload.AttributeFields(table), id, async upload =>
            (
                await store.DescribeAsync(id, table, upload.File, upload.Options, http.RequestAborted),
                (await Get(id, store, http.RequestAborted)).Name
            )
        );

    private static Guid? Id(NetworkUpload upload, string field) => RequestInput.Id(upload.Given(field), field);

    private static ImportProgress ProgressOf(Guid id, NetworkStore store) =>
        store.ProgressOf(id) ?? throw new RefusedException(Refusal.NotFound, $"No file is being read under the id {id}.");

    private static async Task<ImportAnswer> Receive(
        HttpContext http,
        NetworkStore store,
        IReadOnlyList<ImportOption> fields,
        Guid? parent,
        Func<NetworkUpload, Task<(ImportedNetwork Imported, string? DefaultName)>> read
    )
    {
        try
        {
            var caller = Caller.From(http.User);
            caller.MustWrite();
            using var upload = await NetworkUpload.ReadAsync(http.Request, fields, store.ImportLimits);
            bool isDryRun = upload.IsDryRun;
            parent ??= Id(upload, "attributesOf");
            var inherited = (parent ?? Id(upload, "layoutOf")) is { } id
                ? await store.UnitsAsync(id, http.RequestAborted)
                : Units.None;
            var units = inherited.Edit(upload.Given);
            var (imported, defaultName) = await read(upload);
            if (isDryRun)
                return TypedResults.Ok(NetworkDraft.Of(imported, upload.Name ?? defaultName));
            var network = await store.SaveAsync(
                imported,
                upload.Name ?? defaultName,
                caller,
                parent,
                units,
                false,
                http.RequestAborted
            );
            return Created(network);
        }
        catch (NetworkImportException refusal) when (refusal.TooLarge)
        {
            return TypedResults.Problem(refusal.Message, statusCode: StatusCodes.Status413PayloadTooLarge);
        }
        catch (NetworkImportException refusal)
        {
            var errors = refusal.Faults.GroupBy(
                fault => fault.Row is null ? fault.Option ?? "file" : "file",
                fault => fault.ToString()
            );
            return TypedResults.ValidationProblem(
                errors.ToDictionary(field => field.Key, field => field.ToArray()),
                refusal.Message,
                title: "The file cannot be imported.",
                extensions: new Dictionary<string, object?> { ["faults"] = refusal.Faults }
            );
        }
    }

    internal static Created<NetworkView> Created(NetworkView network) =>
        TypedResults.Created($"{ApiServices.Root}/networks/{network.Id}", network);

    private static Task<NetworkPage> List(
        NetworkStore store,
        string? cursor,
        string? limit,
        string? latest,
        CancellationToken cancellation
    ) =>
        store.ListAsync(
            cursor,
            RequestInput.Whole(limit, nameof(limit)) ?? NetworkStore.DefaultPageSize,
            RequestInput.Flag(latest, nameof(latest)),
            cancellation
        );

    private static Task<NetworkView> Get(Guid id, NetworkStore store, CancellationToken cancellation) =>
        store.GetAsync(id, cancellation);

    private static async Task<FirmList> Firms(Guid id, NetworkStore store, CancellationToken cancellation) =>
        FirmList.Of(await store.LoadAsync(id, cancellation) ?? throw NetworkStore.NotFound(id));

    private static Task<PushStreamHttpResult> Download(Guid id, NetworkStore store, CancellationToken cancellation) =>
        AsFile(id, store, ("", "csv", Csv), NetworkCsv.WriteAsync, cancellation);

    private static Task<PushStreamHttpResult> DownloadFirms(Guid id, NetworkStore store, CancellationToken cancellation) =>
        AsFile(id, store, (" firms", "csv", Csv), NetworkCsv.WriteFirmsAsync, cancellation);

    private static Task<PushStreamHttpResult> DownloadGraph(Guid id, NetworkStore store, CancellationToken cancellation) =>
        AsFile(id, store, ("", "graphml", GraphMl), NetworkGraphMl.WriteAsync, cancellation);

    private static async Task<PushStreamHttpResult> AsFile(
        Guid id,
        NetworkStore store,
        (string Suffix, string Extension, string Type) file,
        Func<SupplyNetwork, Stream, CancellationToken, Task> write,
        CancellationToken cancellation
    )
    {
        var (view, network) = await store.OpenAsync(id, cancellation);
        return TypedResults.Stream(
            body => write(network, body, cancellation),
            $"{file.Type}; charset=utf-8",
            FileNames.For(view.Title() + file.Suffix, file.Extension)
        );
    }

    private static async Task<NetworkView> Edit(Guid id, HttpContext http, NetworkStore store)
    {
        var body = await http.ReadJsonAsync();
        return await store.EditAsync(id, body, Caller.From(http.User), http.RequestAborted);
    }

    private static async Task<NoContent> Delete(Guid id, ClaimsPrincipal user, NetworkStore store, CancellationToken cancellation)
    {
        await store.DeleteAsync(id, Caller.From(user), cancellation);
        return TypedResults.NoContent();
    }
}

/// <param name="Name">For all its versions.</param>
internal sealed record NetworkPatch(string? Name = null, string? Period = null, string? Unit = null, string? Step = null);
