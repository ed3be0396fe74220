using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using SupplyChain.Api;
using SupplyChain.Archive;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Cli;

/// <summary>Calls a service's API. Every failure becomes one sentence, or the request's faults.</summary>
internal sealed class ServiceClient : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(300),
        LongestSilence = TimeSpan.FromMinutes(1);

    private readonly HttpClient _http;
    private readonly string _server;

    public ServiceClient(string server, string? token)
    {
        _server = (server.Contains("://", StringComparison.Ordinal) ? server : $"http://{server}").TrimEnd('/');
        if (!Uri.TryCreate(_server, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw new CommandException(ExitCode.BadInput, $"--server must be an http or https address, but is {server}.");
        if (token?.Trim().Any(c => c is <= ' ' or > '~') == true)
            throw new CommandException(ExitCode.BadInput, "The token holds characters that no token has.");

        var handler = new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10), UseProxy = !address.IsLoopback };
        _http = new(handler) { Timeout = TimeSpan.FromMinutes(10) };
        if (!string.IsNullOrWhiteSpace(token))
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token.Trim());
    }

    public string PageOf(Guid experiment) => $"{_server}/experiments/{experiment}";

    public Task<T> GetAsync<T>(string path, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Get, path, null, cancellation);

    public Task<T> PostAsync<T>(string path, HttpContent? body, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Post, path, body, cancellation);

    public Task DeleteAsync(string path, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Delete, path, null, _ => Task.CompletedTask, cancellation);

    public Task DownloadAsync(string path, Stream destination, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, path, null, content => content.CopyToAsync(destination, cancellation), cancellation);

    /// <summary>Waits for an experiment to end, through a restart of the service if need be.</summary>
    public async Task<ExperimentView> WaitAsync(
        ExperimentView experiment,
        Action<Progress> report,
        CancellationToken cancellation
    )
    {
        for (var answered = DateTime.UtcNow; experiment.IsActive; report(experiment.Progress))
        {
            await Task.Delay(Poll, cancellation);
            try
            {
                (experiment, answered) = (
                    await GetAsync<ExperimentView>($"experiments/{experiment.Id}", cancellation),
                    DateTime.UtcNow
                );
            }
            catch (CommandException failure)
                when (failure.Code == ExitCode.Unreachable && DateTime.UtcNow - answered < LongestSilence) { }
        }
        return experiment;
    }

    public void Dispose() => _http.Dispose();

    private async Task<T> SendAsync<T>(HttpMethod method, string path, HttpContent? body, CancellationToken cancellation)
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
            cancellation
        );
        return answer!;
    }

    private async Task CallAsync(
        HttpMethod method,
        string path,
        HttpContent? body,
        Func<HttpContent, Task> read,
        CancellationToken cancellation
    )
    {
        try
        {
            using var request = new HttpRequestMessage(method, $"{_server}{ApiServices.Root}/{path}") { Content = body };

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

        string message = problem?.Detail
            ?? problem?.Title
            ?? FormattableString.Invariant($"{_server} answered {(int)status} {status}.");
        return (int)status switch
        {
            401 => new CommandException(
                ExitCode.NotAllowed,
                $"{_server} needs a valid token: give one with --token or SUPPLYCHAIN_TOKEN."
            ),
            403 => new CommandException(ExitCode.NotAllowed, message),
            404 => new CommandException(ExitCode.NotFound, message),
            400 or 413 or 422 => new CommandException(ExitCode.BadInput, message),
            502 or 503 or 504 => new CommandException(ExitCode.Unreachable, message),
            _ => new CommandException(ExitCode.Failed, message),
        };
    }

    private sealed record ErrorAnswer(string? Title, string? Detail, Dictionary<string, string[]>? Errors);
}
