using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Results;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

internal static class CompareCommand
{
    private static readonly Argument<string> Before = Word("BEFORE", "The earlier experiment's id or address."),
        After = Word("AFTER", "The later one's.");
    private static readonly Option<string> Out = new("--out", "-o")
    {
        HelpName = "FILE",
        Description = "Write the firms that moved.",
    };

    public static Command Create() =>
        Client("compare", "Say what changed between two experiments.", [Before, After, Out, AsJson], RunAsync);

    public static void Show(ExperimentChanges changes, Terminal terminal)
    {
        void Table<T>(string[] headings, IReadOnlyList<T> items, Func<T, object?[]> cells) =>
            terminal.Table(ResultTable.Of(headings, items, cells), "--json gives");

        foreach (string edit in changes.Edits)
            terminal.Line($"- {edit}");
        if (changes.HeadlineBefore + changes.HeadlineAfter != "")
            terminal.Line($"Before: {changes.HeadlineBefore}. After: {changes.HeadlineAfter}.");
        Table(["figure", "before", "after", "change"], changes.Numbers, n => [n.Label, n.Before, n.After, n.Change]);
        if (changes.By is null)
            return;
        terminal.Line($"{changes.Loss}: {Format.Count(changes.Rows.Count, changes.By)} moved");
        string[] headings = [changes.By, "before", "after", "change", "rank before", "rank after"];
        Table(headings, changes.Rows, f => [f.Name, f.LossBefore, f.LossAfter, f.Change, f.RankBefore, f.RankAfter]);
    }

    private static async Task RunAsync(Invocation call)
    {
        var (from, to) = (ArchiveCommands.IdOf(call.Value(Before)), ArchiveCommands.IdOf(call.Value(After)));
        var changes = await call.Service.GetAsync<ExperimentChanges>($"experiments/{to}/changes?from={from}");
        if (call.Value(Out) is { } name)
        {
            var format = RowFormat.All.FirstOrDefault(known =>
                name.EndsWith($".{known.Extension}", StringComparison.OrdinalIgnoreCase)
            ) ?? throw CommandException.BadInput("--out must end in .csv, .parquet or .json.");
            var (columns, rows) = changes.Table();
            await new OutputPath(name, []).WriteAsync(file => format.WriteAsync(file, columns, rows, call.Cancellation));
        }
        call.Answer(changes, () => Show(changes, call));
    }
}
