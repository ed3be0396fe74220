using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using SupplyChain.Experiments.Requests;
using SupplyChain.Importing;

namespace SupplyChain.Api.Networks;

/// <summary>A network file with its name and options, sent as the body or in a form.</summary>
internal sealed record NetworkUpload(Stream File, string? Name, ImportOptions Options)
{
    // Room for a form's boundaries and fields.
    private const int FormOverhead = 1 << 16;

    private static readonly string[] Fields = ["name", .. ImportOptions.Names];

    public static async Task<NetworkUpload> ReadAsync(HttpRequest request, ImportLimits limits)
    {
        request.RefuseUnknownQuery(Fields);
        // Only multipart is a form: curl calls any body form-urlencoded unless told otherwise.
        bool isForm = request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true;
        NetworkImporter.CheckSize((request.ContentLength ?? 0) - (isForm ? FormOverhead : 0), limits);
        if (!isForm)
        {
            request.AllowLargeBody();
            return new(request.Body, request.Query["name"], ImportOptions.Parse(name => request.Query[name]));
        }

        var form = await ReadFormAsync(request, limits);
        if (form.Files is not [var file])
            throw new InvalidRequestException(
                "file",
                "The form must hold exactly one file, as curl -F file=@links.csv sends it."
            );
        if (
            form
                .Keys.Except(Fields, StringComparer.OrdinalIgnoreCase)
                .Select(key => Spelling.Shorten(key, 60))
                .FirstOrDefault() is
            { } unknown
        )
            throw new InvalidRequestException(unknown, $"{unknown} is not a known field. {Spelling.Suggest(unknown, Fields)}");
        return new(
            file.OpenReadStream(),
            Given("name") ?? Path.GetFileNameWithoutExtension(file.FileName),
            ImportOptions.Parse(Given)
        );

        string? Given(string name) => (string?)request.Query[name] ?? form[name];
    }

    public static Task DescribeOptions(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        operation.Parameters =
        [
            .. ImportOptions
                .All.Prepend(new("name", "Name", "What the network is called."))
                .Select(option => new OpenApiParameter
                {
                    Name = option.Name,
                    In = ParameterLocation.Query,
                    Description = option.Help,
                    Schema = new OpenApiSchema
                    {
                        Type = option.Name == "criticalShare" ? JsonSchemaType.Number : JsonSchemaType.String,
                    },
                }),
        ];
        return Task.CompletedTask;
    }

    private static async Task<IFormCollection> ReadFormAsync(HttpRequest request, ImportLimits limits)
    {
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
            size.MaxRequestBodySize = (long)limits.MaxFileBytes + FormOverhead;
        try
        {
            return await request.ReadFormAsync(
                new FormOptions { MultipartBodyLengthLimit = long.MaxValue },
                request.HttpContext.RequestAborted
            );
        }
        catch (Exception cause) when (cause is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            throw new InvalidRequestException("body", $"The form cannot be read. {cause.Message}");
        }
    }
}
