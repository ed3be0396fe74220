using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using SupplyChain.Api;

namespace SupplyChain.Cli;

/// <summary>Calls a service's API. Every failure becomes one sentence, or the request's faults.</summary>
internal sealed class ServiceClient : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(300),
        LongestSilence = TimeSpan.FromMinutes(1);

    private readonly HttpClient _http;
    private readonly string _server;
    private readonly Invocation _call;

    public ServiceClient(string server, string? token, Invocation call)
    {
        _call = call;
        _server = (server.Contains("://", StringComparison.Ordinal) ? server : $"http://{server}").TrimEnd('/');
        if (!Uri.TryCreate(_server, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw CommandException.BadInput($"--server must be an http or https address, but is {server}.");
        if (token?.Trim().Any(c => c is <= ' ' or > '~') == true)
            throw CommandException.BadInput("The token holds characters that no token has.");

        var handler = new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10), UseProxy = !address.IsLoopback };

        // An import takes as long as its file is large, and Ctrl-C ends the wait.
        _http = new(handler) { Timeout = Timeout.InfiniteTimeSpan };
        if (!string.IsNullOrWhiteSpace(token))
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token.Trim());
    }

    public string PageOf(Guid experiment) => $"{_server}/experiments/{experiment}";

    public Task<T> GetAsync<T>(string path) => SendAsync<T>(HttpMethod.Get, path);

    /// <param name="body">Content, which is disposed, or any value to send as JSON.</param>
    public Task<T> PostAsync<T>(string path, object? body = null) => SendAsync<T>(HttpMethod.Post, path, body);

    public Task<T> PatchAsync<T>(string path, object body) => SendAsync<T>(HttpMethod.Patch, path, body);

    public Task DeleteAsync(string path) => CallAsync(HttpMethod.Delete, path, null, null, _ => Task.FromResult(true));

    /// <summary>Shows its progress only on the way into a file, where the bar cannot mix with the data.</summary>
    public Task DownloadAsync(string path, Stream destination)
    {
        return destination is FileStream ? FollowAsync("progress", id => Download(id)) : Download(null);

        Task<bool> Download(Guid? id) => CallAsync(HttpMethod.Get, path, null, id, async answer =>
            {
                await answer.CopyToAsync(destination, _call.Cancellation);
                return true;
            });
    }

    public Task<T> UploadAsync<T>(string path, HttpContent body) =>
        FollowAsync("progress", id => SendAsync<T>(HttpMethod.Post, path, body, id));

    /// <summary>Starts some work under a new id. If it takes long, shows what the route tells of that id.</summary>
    public async Task<T> FollowAsync<T>(string route, Func<Guid, Task<T>> start)
    {
        var id = Guid.NewGuid();
        var work = start(id);
        async Task<bool> GoesOnAsync(TimeSpan wait) =>
            await Task.WhenAny(work, Task.Delay(wait, _call.Cancellation)) != work && !_call.Cancellation.IsCancellationRequested;

        if (!await GoesOnAsync(TimeSpan.FromSeconds(1)))
            return await work;
        return await _call.ShowProgressAsync(async show =>
        {
            while (await GoesOnAsync(Poll))
            {
                try
                {
                    show((await GetAsync<TransferProgress>($"{route}/{id}")).Share, null);
                }
                catch (CommandException)
                {
                    // It has not begun or has just ended, or another server has it.
                }
            }
            return await work;
        });
    }

    /// <summary>Shows an experiment's progress until it ends, through a restart of the service if need be.</summary>
    public Task<ExperimentView> WaitAsync(ExperimentView experiment) =>
        _call.ShowProgressAsync(async show =>
        {
            var told = experiment.Warnings.ToHashSet();
            for (var answered = DateTime.UtcNow; experiment.IsActive;)
            {
                // Such as that the database's disk is full, without which the wait would have no explanation.
                _call.Warn(experiment.Warnings.Where(told.Add));
                await Task.Delay(Poll, _call.Cancellation);
                try
                {
                    (experiment, answered) = (await GetAsync<ExperimentView>($"experiments/{experiment.Id}"), DateTime.UtcNow);
                }
                catch (CommandException failure)
                    when (failure.Code == ExitCode.Unreachable && DateTime.UtcNow - answered < LongestSilence)
                { }
                show((double)experiment.Progress.Done / experiment.Progress.Total, experiment.Progress.SecondsLeft);
            }
            return experiment;
        });

    public void Dispose() => _http.Dispose();

    private Task<T> SendAsync<T>(HttpMethod method, string path, object? body = null, Guid? progress = null) =>
        CallAsync(method, path, body, progress, async answer =>
            (await JsonSerializer.DeserializeAsync<T>(await answer.ReadAsStreamAsync(), Json.Options, _call.Cancellation))!
        );

    private async Task<T> CallAsync<T>(
        HttpMethod method,
        string path,
        object? body,
        Guid? progress,
        Func<HttpContent, Task<T>> read
    )
    {
        var cancellation = _call.Cancellation;
        try
        {
            using var request = new HttpRequestMessage(method, $"{_server}{ApiServices.Root}/{path}");
            request.Content = body is null ? null : body as HttpContent ?? JsonContent.Create(body);

            if (progress is not null)
                request.Headers.Add(ApiServices.ProgressHeader, progress.ToString());

            // Lets the service refuse a large file, and say why, before it is sent.
            request.Headers.ExpectContinue = body is StreamContent;
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (!response.IsSuccessStatusCode)
                throw Failure(response.StatusCode, await response.Content.ReadAsStringAsync(cancellation));
            return await read(response.Content);
        }
        catch (Exception exception)
            when (exception is HttpRequestException or HttpIOException
                || (exception is OperationCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            throw new CommandException(
                ExitCode.Unreachable,
                $"Cannot reach the service at {_server} ({exception.GetBaseException().Message.TrimEnd('.')}): start it with \"supplychain serve\", or name another with --server."
            );
        }
        catch (JsonException)
        {
            throw new CommandException(ExitCode.Unreachable, $"What answers at {_server} is not a SupplyChainService.");
        }
    }

    private Exception Failure(HttpStatusCode status, string body)
    {
        var problem = body.StartsWith('{') ? JsonSerializer.Deserialize<ErrorAnswer>(body, Json.Options) : null;
        if (problem?.Errors is { Count: > 0 } errors)
            return new InvalidRequestException(errors);

        string message = problem?.Detail ?? problem?.Title ?? Invariant($"{_server} answered {(int)status} {status}.");
        return (int)status switch
        {
            401 => new CommandException(
                ExitCode.NotAllowed,
                $"{_server} needs a valid token: give one with --token or SUPPLYCHAIN_TOKEN."
            ),
            403 => new CommandException(ExitCode.NotAllowed, message),
            404 => new CommandException(ExitCode.NotFound, message),
            400 or 413 or 422 => CommandException.BadInput(message),
            502 or 503 or 504 => new CommandException(ExitCode.Unreachable, message),
            _ => new CommandException(ExitCode.Failed, message),
        };
    }

    private sealed record ErrorAnswer(string? Title, string? Detail, Dictionary<string, string[]>? Errors);
}
