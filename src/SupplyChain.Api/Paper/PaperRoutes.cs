using Microsoft.AspNetCore.Mvc;
using SupplyChain.Experiments.Paper;
using SupplyChain.Jobs.Paper;

namespace SupplyChain.Api.Paper;

/// <summary>The paper's results beside this archive's measurements.</summary>
internal sealed class PaperRoutes : IRoutes
{
    private const string Sizes = "size is quick (the default) or full.";

    public void Map(RouteGroupBuilder api)
    {
        var paper = api.MapGroup("paper").WithTags("Paper").WithDescription(Sizes);
        paper.MapGet("", ReadAll).WithSummary("Every result of the paper, with what stored experiments measure");
        paper.MapPost("", RunAll).WithSummary("Submit every preset that has not been run");
        paper.MapGet("{card}", ReadOne).WithSummary("One result of the paper");
        paper.MapPost("{card}", RunOne).WithSummary("Submit the presets of one result");
    }

    private static async Task<CardList> ReadAll(HttpContext http, string? size, [FromServices] Reproduction reproduction) =>
        new(await reproduction.ReadAsync(PaperCard.All, SizeOf(size), http.RequestAborted));

    private static async Task<CardState> ReadOne(
        HttpContext http,
        [FromRoute] string card,
        string? size,
        [FromServices] Reproduction reproduction
    ) => (await reproduction.ReadAsync([Find(card)], SizeOf(size), http.RequestAborted))[0];

    private static async Task<Accepted<CardList>> RunAll(HttpContext http, string? size, [FromServices] Reproduction reproduction)
    {
        await reproduction.RunAsync(PaperCard.All, SizeOf(size), Caller.From(http.User), http.RequestAborted);
        return TypedResults.Accepted(Here(http), await ReadAll(http, size, reproduction));
    }

    private static async Task<Accepted<CardState>> RunOne(
        HttpContext http,
        [FromRoute] string card,
        string? size,
        [FromServices] Reproduction reproduction
    )
    {
        await reproduction.RunAsync([Find(card)], SizeOf(size), Caller.From(http.User), http.RequestAborted);
        return TypedResults.Accepted(Here(http), await ReadOne(http, card, size, reproduction));
    }

    private static string Here(HttpContext http) => http.Request.PathBase + http.Request.Path + http.Request.QueryString;

    private static PaperCard Find(string id) =>
        PaperCard.All.FirstOrDefault(card => card.Id == id)
        ?? throw new RefusedException(
            Refusal.NotFound,
            $"There is no such card. The cards are {string.Join(", ", PaperCard.All.Select(card => card.Id))}."
        );

    private static PresetSize SizeOf(string? size) =>
        size is null || size == Json.Word(PresetSize.Quick) ? PresetSize.Quick
        : size == Json.Word(PresetSize.Full) ? PresetSize.Full
        : throw new InvalidRequestException(nameof(size), "size must be quick or full.");

    private sealed record CardList(IReadOnlyList<CardState> Cards);
}
