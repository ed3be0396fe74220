using Microsoft.AspNetCore.Http.Features;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;

namespace SupplyChain.Api.Networks;

/// <summary>A file with its name and options, sent as the body or in a form.</summary>
internal sealed record NetworkUpload(
    ImportFile File,
    string? Name,
    string? FileName,
    ImportOptions Options,
    Func<string, string?> Given
) : IDisposable
{
    private const string SecondFile = "finalDemand";

    // Room for a form's boundaries and fields.
    private const int FormOverhead = 1 << 16;

    private static readonly ImportOption[] Common =
    [
        new("name", "Name", "What the network is called."),
        new("dryRun", "Dry run", "Answers 200 with what would be stored, and stores nothing."),
        .. Units.Parts.Select(part => new ImportOption(part.Name, part.Label, part.Help)),
    ];

    public static IReadOnlyList<ImportOption> NetworkFields { get; } =
    [
        .. Common,
        new("layoutOf", "Layout of", "The id of a network whose layout this file has. Other options replace parts of it."),
        new(
            "attributesOf",
            "Attributes of",
            "The id of a network of which this is a new edition. What the file does not say is taken from it."
        ),
        new("progress", "Progress", "A new UUID, under which GET /networks/imports/{id} tells how far the reading is."),
        .. ImportOptions.All,
    ];

    public static IReadOnlyList<ImportOption> AttributeFields(AttributeTable table) =>
        [.. Common, .. AttributeImporter.OptionsOf(table)];

    public bool IsDryRun => RequestInput.Flag(Given("dryRun"), "dryRun");

    public static async Task<NetworkUpload> ReadAsync(
        HttpRequest request,
        IReadOnlyList<ImportOption> fields,
        ImportLimits limits
    )
    {
        string[] names = [.. fields.Select(field => field.Name)];
        request.RefuseUnknownQuery(names);
        // Only multipart is a form: curl calls any body form-urlencoded unless told otherwise.
        bool isForm = request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true;
        ImportFile.CheckSize((request.ContentLength ?? 0) - (isForm ? FormOverhead : 0), limits);
        var form = isForm ? await ReadFormAsync(request, limits) : FormCollection.Empty;
        if (
            form.Keys.Except(names, StringComparer.OrdinalIgnoreCase).Select(key => Spelling.Shorten(key, 60)).FirstOrDefault() is
            { } unknown
        )
            throw new InvalidRequestException(unknown, $"{unknown} is not a known field. {Spelling.Suggest(unknown, names)}");
        var options = ImportOptions.Parse(Given);
        if (!isForm)
        {
            request.AllowLargeBody();
            return new(await ReceiveAsync(request.Body), Given("name"), null, options, Given);
        }

        var second = form.Files.Count == 2 && names.Contains("finalDemandSheet") ? form.Files.GetFile(SecondFile) : null;
        if (form.Files.Where(part => part != second).ToList() is not [var first])
            throw new InvalidRequestException(
                "file",
                $"The form must hold exactly one file, as curl -F file=@links.csv sends it. A table's final demand may come beside it, as {SecondFile}."
            );
        var file = await ReceiveAsync(first.OpenReadStream());
        try
        {
            file.FinalDemand = second is null ? null : await ReceiveAsync(second.OpenReadStream());
            return new(file, Given("name"), Path.GetFileNameWithoutExtension(first.FileName), options, Given);
        }
        catch
        {
            file.Dispose();
            throw;
        }

        string? Given(string name) =>
            (request.Query[name].Count > 0 ? request.Query[name] : form[name]) is { Count: > 0 } values
                ? string.Join(name == "where" ? '|' : ',', values.ToArray())
                : null;

        Task<ImportFile> ReceiveAsync(Stream content) =>
            ImportFile.ReceiveAsync(content, limits, cancellation: request.HttpContext.RequestAborted);
    }

    public static JsonSchemaType TypeOf(ImportOption option) =>
        option.Name switch
        {
            "criticalShare" => JsonSchemaType.Number,
            "dryRun" => JsonSchemaType.Boolean,
            _ => JsonSchemaType.String,
        };

    public void Dispose() => File.Dispose();

    private static async Task<IFormCollection> ReadFormAsync(HttpRequest request, ImportLimits limits)
    {
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
            size.MaxRequestBodySize = limits.MaxFileBytes + FormOverhead;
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
