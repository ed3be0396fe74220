using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing;

namespace SupplyChain.Api.Networks;

/// <summary>Imported networks.</summary>
internal sealed class NetworkRoutes : IRoutes
{
    private const string Csv = "text/csv";

    public void Map(RouteGroupBuilder api)
    {
        var networks = api.MapGroup("networks").WithTags("Networks");
        networks
            .MapPost("", Import)
            .WithSummary("Import a list of links or an input-output table")
            .WithDescription(
                "The body is a CSV, TSV or xlsx file, whatever its content type, or a form with one file and any of the options."
            )
            .Accepts<Stream>(Csv, "*/*")
            .AddOpenApiOperationTransformer(NetworkUpload.DescribeOptions)
            .ProducesValidationProblem()
            .ProducesProblem(StatusCodes.Status413PayloadTooLarge);
        networks.MapGet("", List).WithSummary("The networks, newest first").ProducesValidationProblem();

        var one = networks.MapGroup("{id:guid}").ProducesProblem(StatusCodes.Status404NotFound);
        one.MapGet("", Get).WithSummary("A network");
        one.MapGet("firms", Firms).WithSummary("Its firms, with the labels by which outages name them");
        one.MapGet("links.csv", Download)
            .WithSummary("Its links, as a file that imports again to the same network")
            .Produces<Stream>(contentType: Csv);
        one.MapDelete("", Delete)
            .WithSummary("Delete it, unless an experiment uses it")
            .ProducesProblem(StatusCodes.Status409Conflict);
    }

    [ReadsOwnQuery]
    private static async Task<Results<Created<NetworkView>, ValidationProblem, ProblemHttpResult>> Import(
        HttpContext http,
        NetworkStore store
    )
    {
        try
        {
            var upload = await NetworkUpload.ReadAsync(http.Request, store.ImportLimits);
            var network = await store.ImportAsync(
                upload.File,
                upload.Name,
                upload.Options,
                Caller.From(http.User),
                http.RequestAborted
            );
            return TypedResults.Created($"{ApiServices.Root}/networks/{network.Id}", network);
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

    private static Task<NetworkPage> List(NetworkStore store, string? cursor, string? limit, CancellationToken cancellation) =>
        store.ListAsync(cursor, RequestInput.Whole(limit, nameof(limit)) ?? NetworkStore.DefaultPageSize, cancellation);

    private static async Task<NetworkView> Get(Guid id, NetworkStore store, CancellationToken cancellation) =>
        await store.FindAsync(id, cancellation) ?? throw NetworkStore.NotFound(id);

    private static async Task<FirmList> Firms(Guid id, NetworkStore store, CancellationToken cancellation)
    {
        var network = await store.LoadAsync(id, cancellation) ?? throw NetworkStore.NotFound(id);
        var profile = new NetworkProfile(network);
        var output = network.FinalDemand is null ? null : profile.Output;
        return new(
            network.Labels.Select(
                (label, firm) =>
                    new FirmRow(
                        label,
                        profile.Suppliers[firm],
                        profile.Customers[firm],
                        network.FinalDemand?[firm],
                        output?[firm]
                    )
            )
        );
    }

    private static async Task<PushStreamHttpResult> Download(Guid id, NetworkStore store, CancellationToken cancellation)
    {
        var view = await Get(id, store, cancellation);
        var network = await store.LoadAsync(id, cancellation) ?? throw NetworkStore.NotFound(id);
        return TypedResults.Stream(
            body => NetworkCsv.WriteAsync(network, body, cancellation),
            $"{Csv}; charset=utf-8",
            FileNames.For(view.Name, "csv")
        );
    }

    private static async Task<NoContent> Delete(Guid id, ClaimsPrincipal user, NetworkStore store, CancellationToken cancellation)
    {
        await store.DeleteAsync(id, Caller.From(user), cancellation);
        return TypedResults.NoContent();
    }

    private sealed record FirmList(IEnumerable<FirmRow> Rows);

    /// <param name="Output">Stationary output, where the network itself fixes it.</param>
    private sealed record FirmRow(string Firm, int Suppliers, int Customers, double? FinalDemand, double? Output);
}
