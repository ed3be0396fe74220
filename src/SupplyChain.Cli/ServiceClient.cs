using System.Net;
using System.Net.Http.Headers;
using SupplyChain.Api;

namespace SupplyChain.Cli;

/// <summary>Calls a service's API. Every failure becomes one sentence, or the request's faults.</summary>
internal sealed class ServiceClient : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(300),
        LongestSilence = TimeSpan.FromMinutes(1);

    private readonly HttpClient _http;
    private readonly string _server;
    private readonly Terminal _terminal;

    public ServiceClient(string server, string? token, Terminal terminal)
    {
        _terminal = terminal;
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

    public Task<T> GetAsync<T>(string path, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Get, path, null, cancellation);

    public Task<T> PostAsync<T>(string path, HttpContent? body, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Post, path, body, cancellation);

    public Task<T> PatchAsync<T>(string path, HttpContent body, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Patch, path, body, cancellation);

    public Task DeleteAsync(string path, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Delete, path, null, _ => Task.CompletedTask, cancellation);

    /// <summary>Shows its progress only on the way into a file, where the bar cannot mix with the data.</summary>
    public Task DownloadAsync(string path, Stream destination, CancellationToken cancellation)
    {
        return destination is FileStream ? WithProgressAsync(id => Download(id), cancellation) : Download(null);

        Task Download(Guid? id) =>
            CallAsync(HttpMethod.Get, path, null, content => content.CopyToAsync(destination, cancellation), cancellation, id);
    }

    public async Task<T> UploadAsync<T>(string path, HttpContent body, CancellationToken cancellation)
    {
        T? answer = default;
        await WithProgressAsync(
            async id => answer = await SendAsync<T>(HttpMethod.Post, path, body, cancellation, id),
            cancellation
        );
        return answer!;
    }

    /// <summary>Waits for an experiment to end, through a restart of the service if need be.</summary>
    public async Task<ExperimentView> WaitAsync(
        ExperimentView experiment,
        Action<Progress> report,
        CancellationToken cancellation
    )
    {
        var told = experiment.Warnings.ToHashSet();
        for (var answered = DateTime.UtcNow; experiment.IsActive; report(experiment.Progress))
        {
            // Such as that the database's disk is full, without which the wait would have no explanation.
            _terminal.Warn(experiment.Warnings.Where(told.Add));
            await Task.Delay(Poll, cancellation);
            try
            {
                (experiment, answered) = (
                    await GetAsync<ExperimentView>($"experiments/{experiment.Id}", cancellation),
                    DateTime.UtcNow
                );
            }
            catch (CommandException failure)
                when (failure.Code == ExitCode.Unreachable && DateTime.UtcNow - answered < LongestSilence)
            { }
        }
        return experiment;
    }

    public void Dispose() => _http.Dispose();

    private async Task<T> SendAsync<T>(
        HttpMethod method,
        string path,
        HttpContent? body,
        CancellationToken cancellation,
        Guid? progress = null
    )
    {
        T? answer = default;
        await CallAsync(
            method,
            path,
            body,
            async content =>
                answer = await JsonSerializer.DeserializeAsync<T>(
                    await content.ReadAsStreamAsync(cancellation),
                    Json.Options,
                    cancellation
                ),
            cancellation,
            progress
        );
        return answer!;
    }

    private async Task WithProgressAsync(Func<Guid, Task> transfer, CancellationToken cancellation)
    {
        var id = Guid.NewGuid();
        var work = transfer(id);
        if (await Task.WhenAny(work, Task.Delay(TimeSpan.FromSeconds(1), cancellation)) != work)
        {
            await _terminal.ShowProgressAsync(async show =>
            {
                while (!cancellation.IsCancellationRequested && await Task.WhenAny(work, Task.Delay(Poll, cancellation)) != work)
                {
                    try
                    {
                        show((await GetAsync<TransferProgress>($"progress/{id}", cancellation)).Share, null);
                    }
                    catch (CommandException)
                    {
                        // It has not begun or has just ended, or another server has it.
                    }
                }
                return true;
            });
        }
        await work;
    }

    private async Task CallAsync(
        HttpMethod method,
        string path,
        HttpContent? body,
        Func<HttpContent, Task> read,
        CancellationToken cancellation,
        Guid? progress = null
    )
    {
        try
        {
            using var request = new HttpRequestMessage(method, $"{_server}{ApiServices.Root}/{path}") { Content = body };

            if (progress is not null)
                request.Headers.Add(ApiServices.ProgressHeader, progress.ToString());

            // Lets the service refuse a large file, and say why, before it is sent.
            request.Headers.ExpectContinue = body is StreamContent;
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (!response.IsSuccessStatusCode)
                throw Failure(response.StatusCode, await response.Content.ReadAsStringAsync(cancellation));
            await read(response.Content);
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
