namespace SupplyChain.Api.Documentation;

/// <summary>Puts the OpenAPI document together. All of it follows from what the routes and the kinds declare.</summary>
internal static class ApiDocument
{
    private const string TokenScheme = "token";

    public static void Configure(OpenApiOptions options) =>
        options
            .AddSchemaTransformer(StateMissingType)
            .AddSchemaTransformer(Networks.FirmList.Describe)
            .AddOperationTransformer<RequestSchemas>()
            .AddOperationTransformer<OperationIds>()
            .AddDocumentTransformer<ErrorResponses>()
            .AddDocumentTransformer<ResultSchemas>()
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info.Title = "SupplyChainService";
                    document.Info.Description =
                        "Submit simulations of supply networks, and read their results from a shared archive.";
                    AskForToken(document);
                    LetPatchesBePartial(document);
                    LetListsBeLeftOut(document);
                    return Task.CompletedTask;
                }
            );

    public static IEnumerable<(string Path, HttpMethod Method, OpenApiOperation Operation)> Operations(
        this OpenApiDocument document
    ) => from path in document.Paths from entry in path.Value.Operations ?? [] select (path.Key, entry.Key, entry.Value);

    /// <summary>The generator cannot see through a converter, and leaves out the type of whatever has one.</summary>
    private static Task StateMissingType(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var type = context.JsonTypeInfo.Type;
        if (type == typeof(double?))
            (schema.Type, schema.Format) = (JsonSchemaType.Number | JsonSchemaType.Null, "double");
        else if (type.IsEnum)
            schema.Type = JsonSchemaType.String;
        else if (Nullable.GetUnderlyingType(type) is { IsEnum: true })
            schema.Type = JsonSchemaType.String | JsonSchemaType.Null;
        return Task.CompletedTask;
    }

    private static void AskForToken(OpenApiDocument document)
    {
        document.AddComponent<IOpenApiSecurityScheme>(
            TokenScheme,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "A token from the dashboard's account page. A service without users needs none.",
            }
        );
        document.Security = [new() { [new(TokenScheme, document)] = [] }, []];
    }

    /// <summary>A query parameter that may be repeated is never null in its handler, which the generator takes for required.</summary>
    private static void LetListsBeLeftOut(OpenApiDocument document)
    {
        var parameters = document.Operations().SelectMany(entry => entry.Operation.Parameters ?? []).OfType<OpenApiParameter>();
        foreach (var list in parameters.Where(parameter => parameter.Schema?.Type == JsonSchemaType.Array))
            list.Required = false;
    }

    private static void LetPatchesBePartial(OpenApiDocument document)
    {
        foreach (var (_, _, operation) in document.Operations().Where(entry => entry.Method == HttpMethod.Patch))
        {
            foreach (var body in operation.RequestBody?.Content?.Values.AsEnumerable() ?? [])
                body.Schema?.Required?.Clear();
        }
    }
}
