using System.Globalization;
using System.Text.Json.Nodes;
using SupplyChain.Model;

namespace SupplyChain.Api.Documentation;

/// <summary>Describes each kind's request from the same declarations that validate it.</summary>
internal static class RequestSchemas
{
    public static OpenApiRequestBody Body(ExperimentKind kind)
    {
        var example = Example
            .All.Where(example => example.Kind == kind)
            .MinBy(example => example.Name.StartsWith("paper", StringComparison.Ordinal));
        var content = new OpenApiMediaType
        {
            Schema = Request(kind),
            Example = example is null ? null : JsonNode.Parse(example.Request.GetRawText()),
        };
        return new()
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = content },
        };
    }

    private static OpenApiSchema Request(ExperimentKind kind)
    {
        List<(string, OpenApiSchema)> fields =
        [
            ("kind", Words([kind.Name], "Optional here; it tells the command line which route a file is for.")),
            ("name", Text(Description.MaxNameLength)),
            ("tags", List(Text(Description.MaxTagLength))),
            ("notes", Text(Description.MaxNotesLength)),
            .. kind.Fields.Prepend(RequestReader.Seed).Select(Declared),
            ("parameters", Group(FixedParameters(kind))),
        ];
        if (kind.Axes.Max == 0)
            return Group(fields, Required(kind.Fields));

        Varied[] varied = [.. Varied.All(_ => 0).Where(each => kind.WhyUnused(each.Name) is null)];
        OpenApiSchema Design(Func<Varied, OpenApiSchema> schema, IEnumerable<string>? required = null)
        {
            var design = Group(varied.Select(each => (each.Name, schema(each))), required);
            design.PatternProperties = Varied
                .All(_ => 1)
                .Where(each => Varied.PathOf(each.Name) is { } path && kind.WhyUnused(path.List.Name) is null)
                .ToDictionary(
                    each => $"^{each.Name.Replace("[0].", @"\[\d+\]\.", StringComparison.Ordinal)}$",
                    each => (IOpenApiSchema)schema(each)
                );
            return design;
        }

        var rule = kind.Axes;
        var axes = Design(
            each =>
                each.Choices is not null ? List(Word(each))
                : rule.AreRanges ? Range(each.Parameter)
                : Axis(each.Parameter),
            rule.Required
        );
        (axes.MinProperties, axes.MaxProperties) = (rule.Min, rule.Max);
        fields.Add((rule.Field, axes));
        if (rule.TakesPoints)
        {
            var points = List(
                Design(each => each.Choices is null ? Number(each.Parameter.Range, Help(each.Parameter)) : Word(each))
            );
            points.Description = "Your own cells, in place of axes. One of the two is required.";
            fields.Add(("points", points));
        }
        return Group(
            fields,
            rule is { Min: > 0, TakesPoints: false } ? Required(kind.Fields).Append(rule.Field) : Required(kind.Fields)
        );
    }

    private static OpenApiSchema Word(Varied varied) =>
        varied.Name == Varied.Network
            ? new() { Type = JsonSchemaType.String, Format = "uuid" }
            : Words(varied.Choices!, varied.Parameter.Help);

    private static OpenApiSchema Range(NumberParameter parameter) =>
        Group(
            [
                ("from", Number(parameter.Range)),
                ("to", Number(parameter.Range)),
                ("scale", Words(["linear", "log"], null, "linear")),
                (
                    "also",
                    List(
                        new()
                        {
                            Type = JsonSchemaType.String,
                            Description = "A further parameter or path that takes the same value.",
                        }
                    )
                ),
            ],
            ["from", "to"]
        );

    private static IEnumerable<(string, OpenApiSchema)> FixedParameters(ExperimentKind kind)
    {
        var defaults = kind.Defaults(Parameters.Inventory);
        (string Name, OpenApiSchema Schema)[] all =
        [
            .. ParameterCatalog.Choices.Select(choice =>
                (choice.Name, Words(choice.Choices, choice.Help, choice.Choices[choice.Get(defaults)]))
            ),
            .. ParameterCatalog.Numbers.Select(number => (number.Name, Number(number.Range, Help(number), number.Get(defaults)))),
            (
                "network",
                new()
                {
                    Type = JsonSchemaType.String,
                    Format = "uuid",
                    Description = "The id of an imported network.",
                }
            ),
            .. ListParameter.All.Select(list => (list.Name, List(Group(list.Fields.Select(Declared), Required(list.Fields))))),
            Declared(StakeFields.Group),
        ];
        return all.Where(parameter => kind.WhyUnused(parameter.Name) is null);
    }

    private static OpenApiSchema Axis(NumberParameter parameter)
    {
        (string, OpenApiSchema)[] ends = [("from", Number(parameter.Range)), ("to", Number(parameter.Range))];
        return new()
        {
            Description = Help(parameter),
            OneOf =
            [
                List(Number(parameter.Range)),
                Group([.. ends, ("step", new() { Type = JsonSchemaType.Number })], ["from", "to", "step"]),
                Group(
                    [
                        .. ends,
                        ("count", Number(new(1, int.MaxValue, Whole: true))),
                        ("scale", Words(["linear", "log"], null, "linear")),
                    ],
                    ["from", "to", "count"]
                ),
            ],
        };
    }

    private static (string, OpenApiSchema) Declared(RequestField field) =>
        (
            field.Name,
            field switch
            {
                NumberField number => OrWord(Number(number.Range, number.Help, number.Default), number.OrWord),
                AlternativesField => Alternatives(field.Help),
                ObservedField => Observed(field.Help),
                NameField => new()
                {
                    Type = JsonSchemaType.String,
                    MaxLength = NameField.MaxLength,
                    Description = field.Help,
                },
                FlagField flag => new()
                {
                    Type = JsonSchemaType.Boolean,
                    Description = flag.Help,
                    Default = flag.Default,
                },
                ChoiceField choice => Words(choice.Choices, choice.Help, choice.HasDefault ? choice.Choices[0] : null),
                WordsField list => List(Words(list.Choices, list.Help)),
                NumbersField list => new()
                {
                    Type = JsonSchemaType.Array,
                    Items = Number(list.Range),
                    Description = list.Help,
                    MinItems = 1,
                    MaxItems = list.MaxCount,
                },
                FirmsField => new()
                {
                    Description = field.Help,
                    OneOf =
                    [
                        List(new() { Type = JsonSchemaType.String | JsonSchemaType.Integer }),
                        Group([
                            ("sector", new() { Type = JsonSchemaType.String }),
                            ("region", new() { Type = JsonSchemaType.String }),
                        ]),
                    ],
                },
                NumberByFirmField byFirm => new()
                {
                    Description = field.Help,
                    OneOf =
                    [
                        Number(byFirm.Range),
                        new OpenApiSchema { Type = JsonSchemaType.Object, AdditionalProperties = Number(byFirm.Range) },
                    ],
                },
                _ => Group(((GroupField)field).Fields.Select(Declared), Required(((GroupField)field).Fields)),
            }
        );

    private static OpenApiSchema OrWord(OpenApiSchema number, string? word)
    {
        if (word is not null)
            (number.Type, number.Pattern) = (number.Type | JsonSchemaType.String, $"^{word}$");
        return number;
    }

    private static OpenApiSchema Alternatives(string help)
    {
        var changes = AlternativesField.Changeable.Select(one =>
            (one.Name, one is NumberParameter number ? Number(number.Range) : Words(((ChoiceParameter)one).Choices, null))
        );
        var list = List(
            Group([("name", Text(AlternativesField.MaxNameLength)), ("parameters", Group(changes))], ["name", "parameters"])
        );
        (list.Description, list.MaxItems) = (help, AlternativesField.MaxCount);
        return list;
    }

    private static OpenApiSchema Observed(string help)
    {
        var firm = new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Integer | JsonSchemaType.Null };
        var file = new OpenApiSchema
        {
            Type = JsonSchemaType.String,
            Description = "A text file or a workbook in Base64, in place of table.",
        };
        return new()
        {
            Description = help,
            OneOf =
            [
                List(
                    Group(
                        [("step", Number(ObservedField.Step)), ("firm", firm), ("output", Number(ObservedField.Output))],
                        ["step", "output"]
                    )
                ),
                Group([
                    ("table", new() { Type = JsonSchemaType.String }),
                    ("file", file),
                    Declared(ObservedField.FirstDay),
                    Declared(ObservedField.Values),
                ]),
            ],
        };
    }

    private static IEnumerable<string> Required(IEnumerable<RequestField> fields) =>
        fields.Where(field => field.IsRequired).Select(field => field.Name);

    private static string Help(ParameterDefinition parameter) =>
        parameter.Symbol is null ? parameter.Help : $"{parameter.Symbol}. {parameter.Help}";

    private static OpenApiSchema Number(ValueRange range, string? help = null, double? preset = null)
    {
        string min = range.Min.ToString("0.################", CultureInfo.InvariantCulture);

        // The writer holds bounds as decimals, and a bound beyond those is of no use to a reader either.
        string? max = range.Max > 1e16 ? null : range.Max.ToString("R", CultureInfo.InvariantCulture);
        return new()
        {
            Type = (range.Whole ? JsonSchemaType.Integer : JsonSchemaType.Number) | (help is null ? 0 : JsonSchemaType.Null),
            Description = help,
            Default = preset,
            Minimum = range.ExcludesMin ? null : min,
            ExclusiveMinimum = range.ExcludesMin ? min : null,
            Maximum = range.ExcludesMax ? null : max,
            ExclusiveMaximum = range.ExcludesMax ? max : null,
        };
    }

    private static OpenApiSchema Text(int maxLength) => new() { Type = JsonSchemaType.String, MaxLength = maxLength };

    public static OpenApiSchema Words(IEnumerable<string> words, string? help, string? preset = null) =>
        new()
        {
            Type = JsonSchemaType.String,
            Description = help,
            Enum = [.. words.Select(word => (JsonNode)word)],
            Default = preset,
        };

    private static OpenApiSchema List(OpenApiSchema item) => new() { Type = JsonSchemaType.Array, Items = item };

    private static OpenApiSchema Group(
        IEnumerable<(string Name, OpenApiSchema Schema)> fields,
        IEnumerable<string>? required = null
    ) =>
        new()
        {
            Type = JsonSchemaType.Object,
            Properties = fields.ToDictionary(field => field.Name, field => (IOpenApiSchema)field.Schema),
            Required = required?.ToHashSet(),
            AdditionalPropertiesAllowed = false,
        };
}
