namespace SupplyChain.Api.Documentation;

/// <summary>Puts the OpenAPI document together. All of it follows from what the routes and the kinds declare.</summary>
internal static class ApiDocument
{
    private const string TokenScheme = "token";

    public static void Configure(OpenApiOptions options) =>
        options
            .AddSchemaTransformer(StateMissingType)
            .AddSchemaTransformer(Networks.FirmList.Describe)
            .AddDocumentTransformer<ResultSchemas>()
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info.Title = "SupplyChainService";
                    document.Info.Description =
                        "Submit simulations of supply networks, and read their results from a shared archive.";
                    AskForToken(document);
                    foreach (var (path, item) in document.Paths)
                        foreach (var (method, operation) in item.Operations ?? [])
                            Complete(operation, path, method, document);
                    return Task.CompletedTask;
                }
            );

    public static RouteHandlerBuilder Documented(this RouteHandlerBuilder route, Action<OpenApiOperation> edit) =>
        route.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                edit(operation);
                return Task.CompletedTask;
            }
        );

    /// <summary>Lists the parameters of a route that reads its own query.</summary>
    public static RouteHandlerBuilder TakesQuery(
        this RouteHandlerBuilder route,
        IEnumerable<(string Name, string Help, OpenApiSchema Schema)> fields
    ) => route.Documented(operation => operation.Parameters = [.. operation.Parameters ?? [], .. fields.Select(Query)]);

    private static OpenApiParameter Query((string Name, string Help, OpenApiSchema Schema) field) =>
        new()
        {
            Name = field.Name,
            In = ParameterLocation.Query,
            Description = field.Help,
            Schema = field.Schema,
        };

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

    private static void Complete(OpenApiOperation operation, string path, HttpMethod method, OpenApiDocument document)
    {
        operation.OperationId ??= OperationIds.For(method.Method, path[ApiServices.Root.Length..]);
        ErrorResponses.AddTo(operation, path, method, document);

        // A query parameter that may be repeated is never null in its handler, which the generator takes for required.
        foreach (var parameter in (operation.Parameters ?? []).OfType<OpenApiParameter>())
            parameter.Required &= parameter.Schema?.Type != JsonSchemaType.Array;

        // A patch names only what it changes.
        foreach (var body in operation.RequestBody?.Content?.Values.Where(_ => method == HttpMethod.Patch) ?? [])
            body.Schema?.Required?.Clear();
    }
}
