using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Cli;

internal static class CompareCommand
{
    private static readonly Argument<string> Before = new("BEFORE") { Description = "The earlier experiment's id or address." },
        After = new("AFTER") { Description = "The later one's." };

    private static readonly Option<string> Out = new("--out", "-o")
    {
        HelpName = "FILE",
        Description = "Write the firms that moved.",
    };

    public static Command Create() =>
        new Command("compare", "Say what changed between two experiments.") { Before, After, Out, ClientCommands.AsJson }.Calls(
            RunAsync
        );

    public static void Show(ExperimentChanges changes, Terminal terminal)
    {
        void Table(ResultTable table)
        {
            terminal.Table(table.Headings, table.Rows);
            if (table.LeftOut > 0)
                terminal.Line($"and {Format.Count(table.LeftOut)} more; --json gives them all");
        }

        foreach (string edit in changes.Edits)
            terminal.Line($"- {edit}");
        if (changes.HeadlineBefore + changes.HeadlineAfter != "")
            terminal.Line($"Before: {changes.HeadlineBefore}. After: {changes.HeadlineAfter}.");
        Table(
            ResultTable.Of(["figure", "before", "after", "change"], changes.Numbers, n => [n.Label, n.Before, n.After, n.Change])
        );
        if (changes.By is null)
            return;
        terminal.Line($"{changes.Loss}: {Format.Count(changes.Rows.Count, changes.By)} moved");
        string[] headings = [changes.By, "before", "after", "change", "rank before", "rank after"];
        Table(
            ResultTable.Of(headings, changes.Rows, f => [f.Name, f.LossBefore, f.LossAfter, f.Change, f.RankBefore, f.RankAfter])
        );
    }

    private static async Task RunAsync(
        ParseResult parsed,
        ServiceClient service,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var (from, to) = (ArchiveCommands.IdOf(parsed.GetValue(Before)!), ArchiveCommands.IdOf(parsed.GetValue(After)!));
        var changes = await service.GetAsync<ExperimentChanges>($"experiments/{to}/changes?from={from}", cancellation);
        if (parsed.GetValue(Out) is { } name)
        {
            var format = RowFormat.All.FirstOrDefault(known =>
                name.EndsWith($".{known.Extension}", StringComparison.OrdinalIgnoreCase)
            ) ?? throw CommandException.BadInput("--out must end in .csv, .parquet or .json.");
            await new OutputPath(name, []).WriteAsync(file =>
                format.WriteAsync(file, ExperimentChanges.Columns, changes.Table(), cancellation)
            );
        }
        if (parsed.GetValue(ClientCommands.AsJson))
            terminal.Print(changes);
        else
            Show(changes, terminal);
    }
}
