using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace SupplyChain.Cli;

/// <summary>Ends each command's help with examples.</summary>
internal sealed class HelpExamples(HelpAction help) : SynchronousCommandLineAction
{
    private static readonly Dictionary<string, string[]> ByCommand = new()
    {
        ["serve"] = ["serve", "serve --database postgres://user:password@host/supplychain --workers 0"],
        ["worker"] = ["worker --database postgres://user:password@host/supplychain"],
        ["user"] = ["user add ada", "user list --data /var/lib/supplychain"],
        ["user add"] = ["user add ada", "user add grace --role viewer --data /var/lib/supplychain"],
        ["user list"] = ["user list", "user list --json"],
        ["user role"] = ["user role grace member"],
        ["user remove"] = ["user remove grace"],
        ["user token"] = ["user token ada --label cluster"],
        ["user revoke"] = ["user revoke ID"],
        ["backup"] = ["backup archive.zip", "backup archive.zip --data /var/lib/supplychain"],
        ["restore"] = ["restore archive.zip --data NEW_DIR"],
        ["migrate"] = ["migrate --database postgres://user:password@host/supplychain"],
        ["health"] = ["health", "health --urls http://127.0.0.1:8080"],
        ["submit"] =
        [
            "submit examples/phase-diagram.json --out diagram.png",
            "submit sweep.yaml --local --out rows.csv",
            "submit sweep.yaml --dry-run",
        ],
        ["list"] = ["list", "list baseline 'kappa>2' --kind sweep --json"],
        ["show"] = ["show ID", "show ID --json"],
        ["compare"] = ["compare BEFORE AFTER", "compare BEFORE AFTER --out moved.csv"],
        ["export"] =
        [
            "export ID > rows.csv",
            "export ID --out rows.parquet --out bundle.zip",
            "export ID --out report.html --out results.xlsx",
            "export ID --out volatility.svg --measure excessVolatility --at kappa=2.5",
        ],
        ["import"] = ["import bundle.zip --server https://supplychain.example.org"],
        ["cancel"] = ["cancel ID"],
        ["resume"] = ["resume ID"],
        ["rerun"] = ["rerun ID", "rerun ID --network NETWORK_ID --no-wait"],
        ["delete"] = ["delete ID", "delete ID --undo"],
        ["theory"] = ["theory kappa=2.6 psi=0.1", "theory model=perishable kappa=2 --json"],
        ["paper"] = ["paper", "paper large-scaling --run"],
        ["network"] = ["network upload suppliers.csv", "network list"],
        ["network list"] = ["network list --json"],
        ["network firms"] = ["network firms ID firms.csv"],
        ["network needs"] = ["network needs ID needs.xlsx"],
        ["network inputs"] = ["network inputs ID --firm Mill --pool-by product"],
        ["network edit"] = ["network edit ID --supplier Mine --customer Mill --set stock=25", "network edit ID edits.json"],
        ["network rename"] = ["network rename ID 'Our suppliers'"],
        ["network versions"] = ["network versions ID"],
        ["network changes"] = ["network changes ID --from EARLIER_ID"],
        ["network units"] = ["network units ID --period year --unit '€ million' --step day"],
        ["network apply"] = ["network apply ID --budget 0.02"],
        ["network download"] = ["network download ID --out network.graphml"],
        ["network delete"] = ["network delete ID"],
        ["network upload"] = ["network upload table.xlsx --name 'National table' --critical-share 0.01"],
    };

    private static readonly string[] Overview =
    [
        "serve",
        "submit examples/phase-diagram.json --out diagram.png",
        "submit --help",
    ];

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var option = root.Options.OfType<HelpOption>().Single();
        option.Action = new HelpExamples((HelpAction)option.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        int code = help.Invoke(parseResult);
        var (command, output) = (parseResult.CommandResult.Command, parseResult.InvocationConfiguration.Output);
        string path = parseResult.CommandResult.Parent is CommandResult { Command: not RootCommand and var parent }
            ? $"{parent.Name} {command.Name}"
            : command.Name;
        if ((command is RootCommand ? Overview : ByCommand.GetValueOrDefault(path)) is not { } examples)
            return code;

        output.WriteLine("Examples:");
        foreach (string example in examples)
            output.WriteLine($"  supplychain {example}");
        if (command is RootCommand)
            output.WriteLine(
                "\nExit codes: 0 done, 1 failed, 2 bad input, 3 service unreachable, 4 not allowed, 5 not found, 130 interrupted."
            );
        return code;
    }
}
