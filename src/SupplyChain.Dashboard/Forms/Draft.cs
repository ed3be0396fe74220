using System.Text.Json.Nodes;
using SupplyChain.Experiments.Networks;
using SupplyChain.Model.Networks;

namespace SupplyChain.Dashboard.Forms;

/// <summary>A request as it is being typed. It checks nothing: the request that it makes is checked as any other.</summary>
public sealed class Draft : FieldsDraft
{
    public const string StakeOf = "parameters.stake.of";

    private static readonly GroupField ParametersGroup = new("parameters", "", "", [StakeFields.Group]);

    /// <summary>What a form starts from on an imported network, where the released defaults would mislead.</summary>
    private static readonly Dictionary<string, Func<SupplyNetwork, string>> Starts = new()
    {
        [StakeOf] = _ => Json.Word(StakeKind.ValueAdded),
        ["parameters.poolBy"] = network => RiskyDefaults.IsTableOfRegions(network) ? "" : Json.Word(PoolBy.Product),
        ["parameters.assumedNeed"] = network => RiskyDefaults.IsDenseWithoutNeeds(network) ? Json.Word(AssumedNeed.ByShare) : "",
    };

    /// <summary>Those of <see cref="Starts"/> that still follow the network, since the visitor has not chosen them.</summary>
    private readonly HashSet<string> _started = [];

    /// <summary>The fields that hold the kind's suggestion and not the visitor's choice. They go with the kind.</summary>
    private readonly HashSet<string> _suggested = [];
    private readonly Dictionary<ExperimentKind, AxisDraft[]> _axesLeft = [];
    private string[] _tagsRead = [],
        _inEveryPoint = [];

    public Draft(ExperimentKind kind) => ChangeKind(kind);

    public ExperimentKind Kind { get; private set; } = null!;

    public List<AxisDraft> Axes { get; } = [];

    /// <summary>The visitor's own cells, which take the place of the axes.</summary>
    public JsonArray? Points
    {
        get => Kind.Axes.TakesPoints ? field : null;
        set
        {
            field = value;
            string[] names = [.. (value ?? []).OfType<JsonObject>().SelectMany(point => point.Select(entry => entry.Key))];
            NamesInPoints = [.. names.Distinct()];
            _inEveryPoint =
            [
                .. names.CountBy(name => name).Where(count => count.Value == value!.Count).Select(count => count.Key),
            ];
        }
    }

    public IReadOnlyList<string> NamesInPoints { get; private set; } = [];

    /// <summary>The network whose firms outages and shocks name: the first, if there are several.</summary>
    public string NetworkId => WordsOf(Varied.Network).FirstOrDefault(this["parameters.network"]);

    /// <summary>The entries of each list, such as the shocks.</summary>
    public IReadOnlyDictionary<ListParameter, List<FieldsDraft>> Lists { get; } =
        ListParameter.All.ToDictionary(list => list, _ => new List<FieldsDraft>());

    /// <summary>The network that <c>parameters.network</c> names, once it has been read.</summary>
    public SupplyNetwork? Network { get; private set; }

    public Units NetworkUnits { get; private set; } = Units.None;

    /// <summary>What the request's steps and money are called.</summary>
    public Units Units =>
        NetworkUnits.With(Format.TryParse(this[RequestField.StepsPerPeriod.Name], out double steps) ? steps : null);

    public IEnumerable<RequestField> Fields => [.. Kind.Fields, RequestReader.Seed];

    public override string this[string path]
    {
        set
        {
            base[path] = value;
            _suggested.Remove(path);
            _started.Remove(path);
        }
    }

    /// <summary>The economy with no parameter changed, for the chosen model and network.</summary>
    private Parameters Defaults
    {
        get
        {
            var model = Enum.GetValues<ModelKind>()
                .FirstOrDefault(model =>
                    Kind.WhyUnused("model") is null
                    && WordsOf(Varied.Model).FirstOrDefault(this["parameters.model"]) == Json.Word(model)
                );
            var defaults = Parameters.DefaultsOf(model);
            bool takesNetwork = ParameterCatalog.Find(Varied.Network)!.WhyUnused(defaults) is null;
            return Kind.Defaults(defaults with { Network = takesNetwork ? Network : null });
        }
    }

    private bool HasStake => this[StakeOf] != "" && Uses(StakeFields.Group.Name);

    public static Draft FromJson(JsonObject request)
    {
        var draft = new Draft(ExperimentKind.Find(TypedNumbers.Write(request["kind"])) ?? ExperimentKind.All[0]);
        if (request.ContainsKey("parameters"))
            draft.ForgetSuggestions();
        foreach (var (path, text) in TextsOf(request, [.. draft.Fields, ParametersGroup]))
            draft[path] = text;
        if ((request["parameters"] as JsonObject)?["stake"] is JsonObject && draft[StakeOf] == "")
            draft[StakeOf] = StakeFields.Of.Choices[0];
        draft._tagsRead = [.. (request["tags"] as JsonArray ?? []).Select(TypedNumbers.Write)];
        draft["tags"] = string.Join(", ", draft._tagsRead);
        if (request.ContainsKey("parameters") || request.ContainsKey(draft.Kind.Axes.Field))
            draft.Axes.Clear();
        draft.Axes.AddRange(AxisDraft.AllOf(request));
        draft.Points = request["points"]?.DeepClone() as JsonArray;
        draft.FillLists(request);
        return draft;
    }

    /// <summary>A tag given through the API may hold a comma, so text that still shows the earlier tags is not split again.</summary>
    public static IReadOnlyList<string> SplitTags(string text, IReadOnlyList<string> earlier) =>
        text == string.Join(", ", earlier)
            ? earlier
            : text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Takes the axes that the kind had before, or those that it suggests, or else the present ones that it can use.</summary>
    public void ChangeKind(ExperimentKind kind)
    {
        if (Kind is { Axes.Max: > 0 })
        {
            _axesLeft[Kind] = [.. Axes];
            Axes.RemoveAll(axis => Kind.Axes.Required.Contains(axis.Parameter.Name));
        }
        Kind = kind;
        var suggestion = JsonNode.Parse(kind.Suggestion)!.AsObject();
        ForgetSuggestions();
        foreach (var (path, text) in TextsOf(suggestion, Fields).Where(entry => this[entry.Path] == ""))
        {
            this[path] = text;
            _suggested.Add(path);
        }
        FillLists(suggestion, suggested: true);
        if (kind.Axes.Max == 0)
            return;
        if (
            (_axesLeft.GetValueOrDefault(kind) ?? [.. AxisDraft.AllOf(suggestion).Where(axis => Uses(axis.Parameter.Name))]) is
            { Length: > 0 } own
        )
        {
            Axes.Clear();
            Axes.AddRange(own);
        }

        Axes.RemoveAll(axis => Varied.RootOf(axis.Parameter.Name) is var root && !(KindTakes(root) && Uses(root)));
        Axes.InsertRange(0, [.. kind.Axes.Required.Where(name => !IsAxis(name)).Select(Suggest)]);
        while (Axes.Count > kind.Axes.Max)
            Axes.RemoveAt(Axes.FindLastIndex(axis => !kind.Axes.Required.Contains(axis.Parameter.Name)));
        int wanted = Math.Max(kind.Axes.Min, Axes.Count == 0 ? 1 : 0);
        Axes.AddRange([.. FreeAxes().Take(wanted - Axes.Count).Select(parameter => Suggest(parameter.Name))]);
    }

    /// <summary>An imported network comes with the demand-led model, unless a model was chosen: it is the one made for real economies.</summary>
    public void ChooseNetwork(string id)
    {
        if (this["parameters.network"] == "")
            _started.UnionWith(Starts.Keys.Where(path => this[path] == ""));
        this["parameters.network"] = id;
        bool wasChosen = this["parameters.model"] != "" && !_suggested.Contains("parameters.model");
        if (id != "" && !wasChosen && Kind.WhyUnused("model") is null)
            this["parameters.model"] = Json.Word(ModelKind.DemandLed);
    }

    /// <summary>Takes the network once it is read, and fits what is still only suggested to the economy.</summary>
    public void Follow(SupplyNetwork? network, Units units)
    {
        foreach (string path in network == Network ? [] : _started)
            base[path] = network is null ? "" : Starts[path](network);
        (Network, NetworkUnits) = (network, units);
        foreach (string path in _suggested)
        {
            if (FieldAt(path) is NumberField { SuggestedFor: { } suggest })
                base[path] = Format.Exact(suggest(Economy()));
        }
    }

    /// <summary>The kind's own field at a path such as "outage.steps", or null.</summary>
    public RequestField? FieldAt(string path) =>
        path.Split('.')
            .Aggregate<string, RequestField?>(new GroupField("", "", "", [.. Fields, ParametersGroup]), (parent, name) =>
                (parent as GroupField)?.Fields.FirstOrDefault(field => field.Name == name)
            );

    /// <summary>The kind's own fields that make a difference in this economy.</summary>
    public IEnumerable<RequestField> UsableFields()
    {
        var economies = Variants(Economy());
        return Fields.Where(field => economies.Any(field.HasUseIn));
    }

    public AxisDraft Suggest(string name) => AxisDraft.Suggest(Varied.Find(name)!, Economy());

    public bool IsAxis(string name) =>
        Points is not null
            ? _inEveryPoint.Contains(name)
            : Kind.Axes.Max > 0
                && Axes.Any(axis => axis.Parameter.Name == name || (Kind.Axes.AreRanges && axis.Also.Contains(name)));

    /// <summary>The parameters that could become a further axis, the likeliest first.</summary>
    public IEnumerable<Varied> FreeAxes()
    {
        var fixable = Fixable().Select(parameter => parameter.Name).ToHashSet();
        return from varied in Varied.All(list => Lists[list].Count)
               let root = Varied.RootOf(varied.Name)
               where
                   !IsAxis(varied.Name)
                   && (fixable.Contains(root) || (ParameterCatalog.Find(root) is StructuredParameter && Uses(root)))
               orderby varied.Name is not ("sigma" or "kappa" or "psi" or "omega"), varied.Choices is not null
               select varied;
    }

    /// <summary>Whether this kind and model have a use for a parameter.</summary>
    public bool Uses(string name) =>
        Kind.WhyUnused(name) is null
        && Variants(Defaults).Any(economy => ParameterCatalog.Find(name)!.WhyUnused(economy) is null);

    /// <summary>The parameters that can be given a fixed value: those that have a use here, and are no axis or stay beside one.</summary>
    public IEnumerable<ParameterDefinition> Fixable()
    {
        var economies = Variants(Economy());
        return ParameterCatalog.All.Where(parameter =>
            (Kind.Axes.KeepsFixed || !IsAxis(parameter.Name))
            && KindTakes(parameter.Name)
            && economies.Any(economy => parameter.WhyUnused(economy) is null)
        );
    }

    /// <summary>What a blank parameter stands for.</summary>
    public string DefaultOf(ParameterDefinition parameter) =>
        parameter switch
        {
            ChoiceParameter choice => choice.Choices[
                choice.Get(choice.Name == "model" ? Kind.Defaults(Parameters.Inventory) : Defaults)
            ],
            NumberParameter { Name: "steps" } when Kind.OutlastsHazards && Economy() is { Hazards.Count: > 0 } economy =>
                Format.Exact(2 * economy.HazardSteps),
            NumberParameter { Name: "burnIn" } when IsAxis("steps") => "T/10",
            NumberParameter { Name: "burnIn" } => Format.Exact((Defaults with { Steps = Economy().Steps }).EffectiveBurnIn),
            _ => ((NumberParameter)parameter).Get(Defaults) is { } value ? Format.Exact(value) : "none",
        };

    /// <summary>What a blank field stands for, or null.</summary>
    public string? DefaultOf(RequestField field) =>
        field switch
        {
            _ when field == RequestField.StepsPerPeriod => NetworkUnits.StepsPerPeriod() is { } steps
                ? Format.Exact(steps)
                : null,
            NumberField number when number.DefaultIn(Economy()) is { } value => TypedNumbers.Write(value, number.IsShare),
            NumbersField { Default: { } values } => string.Join(
                ' ',
                values.Select(value => TypedNumbers.Write(value, field.IsShare))
            ),
            ChoiceField choice => choice.Choices[choice.DefaultFor(Economy())],
            FlagField flag => flag.Default ? "true" : "false",
            _ => null,
        };

    /// <summary>Blanks what only repeats its default, so that it follows a change of model, network or horizon.</summary>
    public void ForgetDefaults()
    {
        if (WordsOf(Varied.Model).Any())
            return;
        foreach (var field in Fields.Where(field => this[field.Name] == DefaultOf(field)))
            this[field.Name] = "";
        foreach (
            var parameter in ParameterCatalog.All.Where(parameter => this[$"parameters.{parameter.Name}"] == DefaultOf(parameter))
        )
            this[$"parameters.{parameter.Name}"] = "";
    }

    /// <summary>The economy as far as it can be read, with each axis at its greatest value.</summary>
    public Parameters Economy()
    {
        var economy = Defaults with
        {
            Stake = HasStake ? new() : null,
            Hazards = [.. Lists.Single(list => list.Key.Name == "hazards").Value.Select(_ => new Hazard())],
        };
        foreach (var choice in ParameterCatalog.Choices)
        {
            // A choice that is hidden must not hide others in turn.
            int position = choice.Choices.ToList().IndexOf(this[$"parameters.{choice.Name}"]);
            if (position >= 0 && Kind.WhyUnused(choice.Name) is null && choice.WhyUnused(economy) is null)
                economy = choice.Set(economy, position);
        }
        foreach (var number in ParameterCatalog.Numbers)
        {
            JsonNode?[] given = ValuesOf(number.Name) switch
            {
                JsonArray list => [.. list],
                JsonObject range => [range["from"], range["to"]],
                _ => [TypedNumbers.Read(this[$"parameters.{number.Name}"], number.Range.Whole)],
            };
            double? greatest = given.Max(node =>
                Format.TryParse(node?.ToJsonString(), out double value) && number.Range.Contains(value) ? value : (double?)null
            );
            if (greatest is not null)
                economy = number.Set(economy, greatest.Value);
        }
        return economy;
    }

    public JsonObject ToJson()
    {
        var request = new JsonObject { ["kind"] = Kind.Name };
        Put(request, "name", Text("name"));
        if (SplitTags(this["tags"], _tagsRead) is { Count: > 0 } tags)
            request["tags"] = Json.ToNode(tags);
        Put(request, "notes", Text("notes"));
        WriteTo(request, UsableFields(), Network is not null);

        var parameters = new JsonObject();
        foreach (var parameter in Fixable())
        {
            string path = $"parameters.{parameter.Name}";
            Put(
                parameters,
                parameter.Name,
                parameter is NumberParameter number ? TypedNumbers.Read(this[path], number.Range.Whole) : Text(path)
            );
        }
        if (Uses("network") && !IsAxis(Varied.Network))
            Put(parameters, "network", Text("parameters.network"));
        foreach (var (list, entries) in Lists.Where(list => list.Value.Count > 0 && Uses(list.Key.Name)))
            parameters[list.Name] = new JsonArray([
                .. entries.Select(entry => entry.WriteTo([], list.Fields, Network is not null)),
            ]);
        if (HasStake)
            WriteTo(parameters, [StakeFields.Group], Network is not null, "parameters.");
        request["parameters"] = parameters;

        if (Points is not null)
            request["points"] = Points.DeepClone();
        else if (Kind.Axes.Max > 0)
            request[Kind.Axes.Field] = new JsonObject(
                Axes.Select(axis => KeyValuePair.Create(axis.Parameter.Name, ValuesOf(axis.Parameter.Name)))
            );
        return request;
    }

    private void FillLists(JsonObject request, bool suggested = false)
    {
        foreach (var (list, entries) in Lists.Where(list => list.Value.Count == 0))
        {
            var given = (request["parameters"] as JsonObject)?[list.Name] as JsonArray ?? [];
            entries.AddRange(given.OfType<JsonObject>().Select(entry => Of(entry, list.Fields)));
            entries.ForEach(entry => entry.IsSuggested = suggested);
        }
    }

    private void ForgetSuggestions()
    {
        _suggested.ToList().ForEach(path => this[path] = "");
        foreach (var entries in Lists.Values)
            entries.RemoveAll(entry => entry.IsSuggested);
    }

    /// <summary>The list or the range over which something is varied, or null.</summary>
    private JsonNode? ValuesOf(string name) =>
        Points is null
            ? Axes.FirstOrDefault(axis => Kind.Axes.Max > 0 && axis.Parameter.Name == name)?.ToJson(asRange: Kind.Axes.AreRanges)
        : NamesInPoints.Contains(name) ? new JsonArray([.. Points.Select(point => (point as JsonObject)?[name]?.DeepClone())])
        : null;

    private IEnumerable<string> WordsOf(string name) =>
        (ValuesOf(name) as JsonArray ?? []).OfType<JsonNode>().Select(TypedNumbers.Write).Distinct();

    /// <summary>The economy under each combination of the words that are varied.</summary>
    private List<Parameters> Variants(Parameters economy) =>
        ParameterCatalog.Choices.Aggregate(new List<Parameters> { economy }, (variants, choice) =>
            WordsOf(choice.Name).Select(word => choice.Choices.ToList().IndexOf(word)).Where(position => position >= 0).ToList()
                is [_, ..] positions
                ? [.. variants.SelectMany(_ => positions, choice.Set), .. IsAxis(choice.Name) ? [] : variants]
                : variants
        );

    // A kind without shocks accepts σ = 0, but that leaves nothing to choose.
    private bool KindTakes(string name) =>
        Kind.WhyUnused(name) is null && (name != "sigma" || Kind.Defaults(Parameters.Inventory).HasNoise);
}
