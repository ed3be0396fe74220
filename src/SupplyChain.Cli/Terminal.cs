using System.Diagnostics;
using System.Globalization;
using System.Text.Encodings.Web;
using Spectre.Console;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Cli;

/// <summary>Data goes to standard output, and all else to standard error. Either is plain text unless it is a terminal.</summary>
internal class Terminal(TextWriter output, TextWriter error)
{
    private static readonly JsonSerializerOptions Readable = new(Json.Indented)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private static readonly TimeSpan PlainProgressEvery = TimeSpan.FromSeconds(5);

    public void Line(string text = "") => output.WriteLine(Printable(text));

    public void Note(string text) => error.WriteLine(Printable(text));

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            Note($"Warning: {warning}");
    }

    public void Print<T>(T value) => output.WriteLine(JsonSerializer.Serialize(value, Readable));

    /// <summary>Aligned columns on a terminal; separated by tabs in a pipe.</summary>
    public void Table(IReadOnlyList<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        if (Console.IsOutputRedirected || output != Console.Out)
        {
            foreach (var row in rows.Prepend(headings))
                output.WriteLine(string.Join('\t', row.Select(Printable)));
            return;
        }

        var table = new Table().Border(TableBorder.Simple);
        foreach (string heading in headings)
            table.AddColumn(
                new TableColumn(new Text(heading, new Style(decoration: Decoration.Bold))) { NoWrap = heading == "id" }
            );
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        AnsiConsole.Write(table);
    }

    /// <param name="whole">What gives the rows that it leaves out, such as "--json gives".</param>
    public void Table(ResultTable table, string whole)
    {
        Table(table.Headings, table.Rows);
        if (table.LeftOut > 0)
            Line($"and {Format.Count(table.LeftOut)} more; {whole} them all");
        if (table.Note is { } note)
            Line(note);
    }

    /// <summary>Shows the progress of some work, which reports the share done and, if it knows them, the seconds left.</summary>
    public Task<T> ShowProgressAsync<T>(Func<Action<double, double?>, Task<T>> work)
    {
        if (Console.IsErrorRedirected || error != Console.Error)
        {
            var sinceShown = Stopwatch.StartNew();
            return work(
                (share, secondsLeft) =>
                {
                    if (sinceShown.Elapsed < PlainProgressEvery || share == 1)
                        return;
                    sinceShown.Restart();
                    Note(
                        Invariant($"{share * 100:0}% done{(secondsLeft is null ? "" : $", {Duration(secondsLeft.Value)} left")}")
                    );
                }
            );
        }

        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(error) });
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn())
            .StartAsync(bars =>
            {
                var bar = bars.AddTask("waiting", maxValue: 1);
                return work(
                    (share, secondsLeft) =>
                        (bar.Value, bar.Description) = (
                            share,
                            secondsLeft is null ? (share > 0 ? " " : "waiting") : $"{Duration(secondsLeft.Value)} left"
                        )
                );
            });
    }

    /// <summary>The same for work that reports only its share. The time left follows from its pace, once 1% is done.</summary>
    public Task<T> ShowPaceAsync<T>(Func<Action<double>, Task<T>> work)
    {
        var spent = Stopwatch.StartNew();
        return ShowProgressAsync(show =>
            work(share => show(share, share > 0.01 ? spent.Elapsed.TotalSeconds * Math.Max(0, 1 - share) / share : null))
        );
    }

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 10 => Invariant($"{seconds:0.0} s"),
            < 120 => Invariant($"{seconds:0} s"),
            < 7200 => Invariant($"{seconds / 60:0} min"),
            _ => Invariant($"{seconds / 3600:0.0} h"),
        };

    /// <summary>A JSON value for people: numbers to five digits, and a dash for none.</summary>
    public static string Show(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Number => value.TryGetInt64(out long whole)
                ? whole.ToString(CultureInfo.InvariantCulture)
                : value.GetDouble().ToString("G5", CultureInfo.InvariantCulture),
            JsonValueKind.String => value.GetString()!,
            JsonValueKind.Null or JsonValueKind.Undefined => "-",
            _ => value.GetRawText(),
        };

    // Names come from other people, and a control character in one would be a command to the terminal.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
