using SupplyChain.Experiments.Theory;

namespace SupplyChain.Cli;

internal static class TheoryCommand
{
    public static Command Create()
    {
        var values = new Argument<string[]>("NAME=VALUE")
        {
            Description = "Parameters, such as kappa=2.6. --kappa 2.6 means the same.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        return new Command("theory", "Print what theory says of an economy. Needs no service.")
        {
            values,
            ClientCommands.AsJson,
        }.Does(
            (parsed, terminal, _) =>
            {
                var query = TheoryQuery.Read([.. Pairs(new(parsed.GetValue(values) ?? []))]);
                var report = JsonSerializer.SerializeToElement(TheoryReport.Of(query), Json.Options);
                terminal.Warn(TheoryReport.Warnings(query));

                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(report);
                else
                    terminal.Table(
                        ["figure", "value"],
                        Summary
                            .Figures(report, "")
                            .Where(figure => !figure[0].StartsWith("parameters.", StringComparison.Ordinal))
                    );
                return Task.CompletedTask;
            }
        );
    }

    private static IEnumerable<KeyValuePair<string, string?>> Pairs(Queue<string> words)
    {
        while (words.TryDequeue(out string? word))
        {
            yield return word.TrimStart('-').Split('=', 2) switch
            {
                [var name, var value] => new(name, value),
                [var name] when word.StartsWith("--", StringComparison.Ordinal) && words.Count > 0 => new(name, words.Dequeue()),
                _ => throw CommandException.BadInput($"A parameter must look like kappa=2.6, but is {word}."),
            };
        }
    }
}
