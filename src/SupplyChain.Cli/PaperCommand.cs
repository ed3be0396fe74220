using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Paper;
using SupplyChain.Jobs.Paper;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

internal static class PaperCommand
{
    private static readonly Argument<string?> Card = new("CARD")
    {
        Description = "One result, such as scaling. Default: all.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Full = Flag("--full", "Use the full presets, and not the quick ones."),
        Run = Flag("--run", "Run the presets that have not been run, and wait for them.");

    public static Command Create() =>
        Client("paper", "Print the paper's results beside the service's measurements.", [Card, Full, Run, AsJson], RunAsync);

    private static async Task RunAsync(Invocation call)
    {
        string path = $"paper/{Uri.EscapeDataString(call.Value(Card) ?? "")}?size={(call.Value(Full) ? "full" : "quick")}";
        if (call.Value(Run))
        {
            var started = CardsIn(await call.Service.PostAsync<JsonElement>(path)).SelectMany(card => card.Presets);
            foreach (var experiment in started.Select(preset => preset.Experiment!).DistinctBy(one => one.Id))
            {
                var ended = await call.Service.WaitAsync(experiment);
                call.Note($"{ended.Name}: {Json.Word(ended.State)}");
                if (ended.State != ExperimentState.Succeeded)
                    throw new CommandException(ExitCode.Failed, ended.Error ?? "The experiment was cancelled.");
            }
        }

        var answer = await call.Service.GetAsync<JsonElement>(path);
        call.Answer(answer, () => Array.ForEach(CardsIn(answer), card => Show(card, call)));
    }

    private static CardState[] CardsIn(JsonElement answer) =>
        answer.TryGetProperty("cards", out var all)
            ? all.Deserialize<CardState[]>(Json.Options)!
            : [answer.Deserialize<CardState>(Json.Options)!];

    private static void Show(CardState card, Terminal terminal)
    {
        string Cell(Finding? finding) =>
            finding is null
                ? "-"
                : $"{finding.Measured.Text()}{(finding.Measured.IntervalText() is { } range ? $" ({range})" : "")}: {finding.Verdict.InWords(card.IsPapersClaim)}. {finding.Note}".TrimEnd();

        bool complete = card.Readings.All(reading => reading.Findings.Count > 0);
        terminal.Line($"{card.Id}: {card.Title} ({card.Source}){(complete ? "" : ". Not all measured yet; --run does that.")}");
        var readings = card.Readings.Select(state => state.Reading is { } one ? $"{one.Name}, by {one.Source}" : "measured");
        var rows = card.SideBySide()
            .Select(row => row.ByReading.Select(Cell).Prepend(row.First.Paper).Prepend(row.First.Quantity));
        if (rows.Any())
            terminal.Table(["quantity", "the paper, or our test", .. readings], rows);
    }
}
