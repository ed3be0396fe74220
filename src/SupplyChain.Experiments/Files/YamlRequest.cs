using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace SupplyChain.Experiments.Files;

/// <summary>Turns a YAML request into the JSON that everything else reads.</summary>
internal static partial class YamlRequest
{
    // An alias repeats what it names, so a small file can stand for an enormous document.
    private const int MaxValues = 1_000_000;

    /// <param name="lines">Receives the line of each field.</param>
    public static string ToJson(string text, Dictionary<string, int> lines, int maxDepth)
    {
        var stream = new YamlStream();
        var scanner = new Scanner(new StringReader(text));
        var parser = new Parser(scanner);
        try
        {
            stream.Load(parser);
        }
        // The library places a tab at the start of the file, or of the value before it.
        catch (YamlException exception)
            when (exception is SyntaxErrorException && exception.Message.Contains(" tab ", StringComparison.Ordinal))
        {
            throw Invalid(scanner.CurrentPosition, "It is indented with a tab. Use spaces.");
        }
        catch (Exception exception) when (exception is YamlException or InvalidOperationException)
        {
            throw Invalid((exception as YamlException)?.Start ?? parser.Current?.End ?? Mark.Empty, exception.Message);
        }
        if (stream.Documents.Count > 1)
            throw Invalid(stream.Documents[1].RootNode.Start, "A file holds one request, and a second starts here.");

        int values = 0;
        return stream.Documents.Count == 0 ? "" : Convert(stream.Documents[0].RootNode, "", depth: 0)?.ToJsonString() ?? "";

        JsonNode? Convert(YamlNode node, string path, int depth)
        {
            if (depth > maxDepth || ++values > MaxValues)
                throw Invalid(node.Start, "It is nested too deeply, or repeats too much.");
            lines.TryAdd(path, (int)node.Start.Line);
            if (node is YamlSequenceNode list)
            {
                RefuseDecimalCommas(list, path);
                return new JsonArray([.. list.Select((item, i) => Convert(item, Invariant($"{path}[{i}]"), depth + 1))]);
            }
            if (node is not YamlMappingNode mapping)
                return Scalar((YamlScalarNode)node, path);

            var fields = new JsonObject();
            foreach (var (key, value) in mapping)
            {
                string name = (key as YamlScalarNode)?.Value ?? throw Invalid(key.Start, "A field's name must be plain text.");
                lines[RequestFile.PathOf(path, name)] = (int)key.Start.Line;
                fields[name] = Convert(value, RequestFile.PathOf(path, name), depth + 1);
            }
            return fields;
        }
    }

    // In [2,5, 3,7] only the spacing tells two numbers from four: some commas join a pair, and the others have a space.
    private static void RefuseDecimalCommas(YamlSequenceNode list, string path)
    {
        var items = list.Children;
        bool[] tight = [.. items.Zip(items.Skip(1), (left, right) => right.Start.Index - left.End.Index == 1)];
        bool spaced = items.Zip(items.Skip(1), tight).Any(gap => !gap.Third && gap.First.End.Line == gap.Second.Start.Line);
        bool inPairs = spaced && !tight.Zip(tight.Skip(1)).Contains((true, true));
        if (!inPairs || TextField().IsMatch($"{path}[0]"))
            return;

        foreach (var (left, right, joined) in items.Zip(items.Skip(1), tight))
        {
            if (joined && left is YamlScalarNode && right is YamlScalarNode && DecimalComma().IsMatch($"{left},{right}"))
                throw new InvalidRequestException(
                    "body",
                    Invariant($"{path} at line {left.Start.Line} seems to have a decimal comma in {left},{right}. ")
                        + $"Write {left}.{right} for one number, or put a space after every comma."
                );
        }
    }

    // YAML needs no quotes, so the field decides: a tag 2026 or a firm 007 is text, and stays as typed.
    private static JsonNode? Scalar(YamlScalarNode scalar, string path) =>
        scalar.Value switch
        {
            var text when scalar.Style != ScalarStyle.Plain => text,
            null or "" or "~" or "null" or "Null" or "NULL" => null,
            var text when TextField().IsMatch(path) => text,
            "true" or "True" or "TRUE" => true,
            "false" or "False" or "FALSE" => false,
            var text
                when Number().IsMatch(text)
                    && double.Parse(text, CultureInfo.InvariantCulture) is var number
                    && double.IsFinite(number) => number,
            var text => text,
        };

    private static InvalidRequestException Invalid(Mark where, string why) =>
        new("body", Invariant($"The request is not valid YAML at line {where.Line}: {why}"));

    [GeneratedRegex(@"^(name|notes|tags\[\d+\]|(parameters\.\w+\[\d+\]\.)?firms(\[\d+\]|\.sector|\.region))$")]
    private static partial Regex TextField();

    [GeneratedRegex(@"^[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?$")]
    private static partial Regex DecimalComma();

    // No leading zeros: in [2,05] they would turn a decimal comma into the two numbers 2 and 5.
    [GeneratedRegex(@"^[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex Number();
}
