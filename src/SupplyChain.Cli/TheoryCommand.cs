using SupplyChain.Experiments.Theory;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

internal static class TheoryCommand
{
    public static Command Create()
    {
        var values = new Argument<string[]>("NAME=VALUE")
        {
            Description = "Parameters, such as kappa=2.6. --kappa 2.6 means the same.",
        };
        return Define("theory", "Print what theory says of an economy. Needs no service.", [values, AsJson], call =>
        {
            var query = TheoryQuery.Read([.. Pairs(new(call.Value(values)))]);
            var report = JsonSerializer.SerializeToElement(TheoryReport.Of(query), Json.Options);
            var figures = Summary.Figures(report).Where(figure => !figure[0].StartsWith("parameters.", StringComparison.Ordinal));
            call.Warn(TheoryReport.Warnings(query));
            call.Answer(report, () => call.Table(["figure", "value"], figures));
            return Task.CompletedTask;
        });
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
