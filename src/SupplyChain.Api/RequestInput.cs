using System.Globalization;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;

namespace SupplyChain.Api;

/// <summary>Reads bodies and query strings by hand, since the framework's binding would refuse them without saying why.</summary>
internal static class RequestInput
{
    /// <summary>The body as JSON, whatever its content type says: curl calls it a form unless told otherwise.</summary>
    public static async Task<JsonElement> ReadJsonAsync(this HttpContext http)
    {
        var (request, limits) = (http.Request, http.RequestServices.GetRequiredService<IOptions<Limits>>().Value);
        var tooLarge = new RefusedException(
            Refusal.TooLarge,
            FormattableString.Invariant(
                $"The request is larger than the limit of {limits.MaxBodyBytes:#,0} bytes (setting Limits:{nameof(Limits.MaxBodyBytes)})."
            )
        );
        if (request.ContentLength > limits.MaxBodyBytes)
            throw tooLarge;

        using var body = new MemoryStream();
        byte[] buffer = new byte[1 << 12];
        for (int read; (read = await request.Body.ReadAsync(buffer, http.RequestAborted)) > 0;)
        {
            if (body.Length + read > limits.MaxBodyBytes)
                throw tooLarge;
            body.Write(buffer, 0, read);
        }
        return RequestText.ParseJson(RequestText.Decode(body.ToArray()), limits.MaxJsonDepth);
    }

    /// <summary>The experiment, whose rows report how far they are read if the caller asked for that.</summary>
    public static async Task<OpenedExperiment> OpenAsync(this HttpContext http, Guid experiment)
    {
        var opened = await http
            .RequestServices.GetRequiredService<ExperimentArchive>()
            .OpenAsync(experiment, http.RequestAborted);
        opened.Results.Progress = Transfers.Of(http);
        return opened;
    }

    /// <summary>Lifts the server's own limit on the body, for a route that enforces a larger one itself.</summary>
    public static void AllowLargeBody(this HttpRequest request)
    {
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
            size.MaxRequestBodySize = null;
    }

    public static bool Flag(string? text, string name) =>
        text?.ToUpperInvariant() switch
        {
            null or "FALSE" or "0" => false,
            "" or "TRUE" or "1" => true,
            _ => throw new InvalidRequestException(name, $"{name} must be true or false."),
        };

    public static Guid? Id(string? text, string name) =>
        string.IsNullOrEmpty(text) ? null
        : Guid.TryParse(text, out var id) ? id
        : throw new InvalidRequestException(name, $"{name} must be a UUID.");

    public static int? Whole(string? text, string name) =>
        string.IsNullOrEmpty(text) ? null
        : int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number) ? number
        : throw new InvalidRequestException(name, $"{name} must be a whole number.");
}
