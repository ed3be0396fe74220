using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Hosting;
using SupplyChain.Archive.Queries;
using SupplyChain.Jobs;

namespace SupplyChain.Api.Experiments;

/// <summary>The archive and an experiment's lifecycle.</summary>
internal sealed class ExperimentRoutes : IRoutes
{
    private static readonly TimeSpan EventPoll = TimeSpan.FromMilliseconds(250),
        EventRepeat = TimeSpan.FromSeconds(10);

    public static string Location(ExperimentView experiment) => $"{ApiServices.Root}/experiments/{experiment.Id}";

    public void Map(RouteGroupBuilder api)
    {
        var experiments = api.MapGroup("experiments").WithTags("Experiments");
        experiments
            .MapGet("", List)
            .WithSummary("Search the archive")
            .WithDescription(
                "Newest first. search takes words and conditions; where takes a condition such as kappa>2, which matches axes too."
            );

        var one = experiments.MapGroup("{id:guid}");
        one.MapGet("", Get).WithSummary("An experiment");
        one.MapPatch("", Edit)
            .WithSummary("Change its name, tags or notes")
            .WithDescription("With the ETag of an earlier answer in If-Match, it is refused if those have changed since.")
            .Accepts<Description>("application/json", "*/*");
        one.MapDelete("", Delete).WithSummary(FormattableString.Invariant($"Delete it, undoably for {Trash.KeptFor.Days} days"));
        one.MapPost("restore", Restore).WithSummary("Undo its deletion");
        one.MapPost("cancel", Cancel).WithSummary("Stop it, keeping finished work");
        one.MapPost("resume", Resume).WithSummary("Go on with a cancelled or failed experiment");
        one.MapGet("events", Events).WithSummary("The experiment whenever it changes, as server-sent events, until it ends");
    }

    private static Task<ExperimentPage> List(
        ExperimentArchive archive,
        string? search,
        string? q,
        string? kind,
        string? state,
        string? author,
        string[] tag,
        string[] where,
        string? from,
        string? to,
        string? deleted,
        string? sort,
        string? cursor,
        string? limit,
        CancellationToken cancellation
    )
    {
        var query = new ExperimentQuery
        {
            Search = $"{search} {q}",
            Kind = kind,
            State = state,
            Author = author,
            Tags = tag,
            Where = where,
            From = from,
            To = to,
            Deleted = RequestInput.Flag(deleted, nameof(deleted)),
            Sort = sort,
            Cursor = cursor,
        };
        return archive.ListAsync(query with { Limit = RequestInput.Whole(limit, nameof(limit)) ?? query.Limit }, cancellation);
    }

    private static async Task<ExperimentView> Get(Guid id, ExperimentArchive archive, HttpContext http) =>
        Tagged(await FindAsync(id, archive, http.RequestAborted), http.Response);

    private static async Task<ExperimentView> Edit(
        Guid id,
        [FromHeader(Name = "If-Match")] string? ifMatch,
        HttpContext http,
        ExperimentService experiments
    )
    {
        // A proxy that compresses marks the tag as weak, and a shell may have eaten its quotes.
        string[] versions = [.. (ifMatch ?? "*").Split(',').Select(tag => tag.Replace("W/", "").Trim(' ', '"'))];
        var changes = await http.ReadJsonAsync();
        var edited = await experiments.EditAsync(id, changes, Caller.From(http.User), stored =>
            versions is ["*"] || versions.Contains(VersionOf(stored))
        );
        return Tagged(edited, http.Response);
    }

    private static async Task<ExperimentView> FindAsync(Guid id, ExperimentArchive archive, CancellationToken cancellation) =>
        await archive.FindAsync(id, cancellation) ?? throw RefusedException.NoExperiment(id);

    /// <summary>The tag covers only what an edit can change, so that progress refuses none. No cache may go by it.</summary>
    private static ExperimentView Tagged(ExperimentView experiment, HttpResponse response)
    {
        response.Headers.ETag = $"\"{VersionOf(experiment.Description)}\"";
        response.Headers.CacheControl = "no-store";
        return experiment;
    }

    private static string VersionOf(Description description) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(description)), 0, 12);

    private static async Task<NoContent> Delete(Guid id, ClaimsPrincipal user, ExperimentService experiments)
    {
        await experiments.DeleteAsync(id, Caller.From(user));
        return TypedResults.NoContent();
    }

    private static Task<ExperimentView> Restore(Guid id, ClaimsPrincipal user, ExperimentService experiments) =>
        experiments.RestoreAsync(id, Caller.From(user));

    private static Task<ExperimentView> Cancel(Guid id, ClaimsPrincipal user, ExperimentService experiments) =>
        experiments.CancelAsync(id, Caller.From(user));

    private static Task<ExperimentView> Resume(Guid id, ClaimsPrincipal user, ExperimentService experiments) =>
        experiments.ResumeAsync(id, Caller.From(user));

    private static async Task<ServerSentEventsResult<ExperimentView>> Events(
        Guid id,
        ExperimentArchive archive,
        IHostApplicationLifetime lifetime,
        CancellationToken cancellation
    ) =>
        TypedResults.ServerSentEvents(
            Changes(await FindAsync(id, archive, cancellation), archive, lifetime.ApplicationStopping, cancellation)
        );

    private static async IAsyncEnumerable<SseItem<ExperimentView>> Changes(
        ExperimentView first,
        ExperimentArchive archive,
        CancellationToken stopping,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        // An unchanged experiment is sent again now and then, so that no proxy takes the stream for dead.
        var (sent, sentAt) = (first, DateTime.UtcNow);
        yield return new(first);
        while (sent.IsActive && !stopping.IsCancellationRequested)
        {
            await Task.Delay(EventPoll, cancellation);
            if (await archive.FindAsync(first.Id, cancellation) is not { } now)
                yield break;
            if (now.State == sent.State && now.Progress.Done == sent.Progress.Done && DateTime.UtcNow - sentAt < EventRepeat)
                continue;

            (sent, sentAt) = (now, DateTime.UtcNow);
            yield return new(now);
        }
    }
}
