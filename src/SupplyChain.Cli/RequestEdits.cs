using System.Text.Json.Nodes;
using SupplyChain.Model;

namespace SupplyChain.Cli;

internal static class RequestEdits
{
    public static JsonElement WithNetwork(this JsonElement request, Guid id) =>
        EditParameters(request, parameters => parameters["network"] = id.ToString());

    /// <summary>Without its outages and shocks too, which name the network's firms.</summary>
    public static JsonElement WithoutNetwork(this JsonElement request) => EditParameters(request, parameters =>
        {
            foreach (var parameter in ParameterCatalog.Structures)
                parameters.Remove(parameter.Name);
        });

    public static JsonElement WithPoints(this JsonElement request, JsonArray points) =>
        request.ValueKind == JsonValueKind.Object && request.TryGetProperty("points", out _)
            ? throw CommandException.BadInput("The request has points of its own, so it does not go with --points.")
            : Edit(request, fields => fields["points"] = points);

    /// <summary>The file takes the place of any list of observations, and joins their firstDay and values.</summary>
    public static JsonElement WithObserved(this JsonElement request, byte[] file, string? firstDay) => Edit(request, fields =>
        {
            var observed = fields["observed"] as JsonObject ?? (JsonObject)(fields["observed"] = new JsonObject());
            (observed["file"], observed["table"]) = (Convert.ToBase64String(file), null);
            observed["firstDay"] = firstDay ?? observed["firstDay"]?.DeepClone();
        });

    private static JsonElement EditParameters(JsonElement body, Action<JsonObject> edit) => Edit(body, request =>
        {
            if ((request["parameters"] ??= new JsonObject()) is JsonObject parameters)
                edit(parameters);
        });

    // A request with a field given twice cannot be edited. It is passed on as it is, to be refused with the field's name.
    private static JsonElement Edit(JsonElement body, Action<JsonObject> edit)
    {
        try
        {
            var request = JsonObject.Create(body)!;
            edit(request);
            return JsonSerializer.SerializeToElement(request);
        }
        catch (ArgumentException)
        {
            return body;
        }
    }
}
