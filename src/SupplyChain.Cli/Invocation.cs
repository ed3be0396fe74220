using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

/// <summary>One run of a command: what was typed, the terminal that it answers on, and the service that it calls.</summary>
internal sealed class Invocation(ParseResult parsed, CancellationToken cancellation)
    : Terminal(parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error),
        IDisposable
{
    private ServiceClient? _service;

    public CancellationToken Cancellation => cancellation;

    public bool WantsJson => Value(AsJson);

    public ServiceClient Service =>
        _service ??= new(
            Value(Server) ?? FromEnvironment("SERVER") ?? DefaultUrl,
            Value(Token) ?? FromEnvironment("TOKEN"),
            this
        );

    public T? Value<T>(Option<T> option) => parsed.GetValue(option);

    public T Value<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    public bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Some options as the API names them: <c>--pool-by</c> is <c>poolBy</c>.</summary>
    public IEnumerable<(string, string?)> Fields(params IEnumerable<Option<string>> options) =>
        from option in options
        let words = option.Name[2..].Split('-')
        select (words[0] + string.Concat(words[1..].Select(Format.Capital)), Value(option));

    /// <summary>Prints the value if JSON is wanted, and else what people get.</summary>
    public void Answer<T>(T forScripts, Action forPeople)
    {
        if (WantsJson)
            Print(forScripts);
        else
            forPeople();
    }

    public void Answer<T>(T forScripts, string forPeople) => Answer(forScripts, () => Line(forPeople));

    /// <summary>Closes the input too.</summary>
    public async Task<byte[]> ReadAllAsync(Stream input)
    {
        using var bytes = new MemoryStream();
        await using (input)
            await input.CopyToAsync(bytes, cancellation);
        return bytes.ToArray();
    }

    public void Dispose() => _service?.Dispose();

    private static string? FromEnvironment(string name) =>
        Environment.GetEnvironmentVariable(EnvironmentPrefix + name) is { Length: > 0 } value ? value : null;
}
