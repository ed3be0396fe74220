using SupplyChain.Archive.Networks;

namespace SupplyChain.Cli;

internal static class ApplyCommand
{
    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "The buffer plan's id." };
        var budget = new Option<string>("--budget", "--spend")
        {
            HelpName = "AMOUNT",
            Description = "Which of its budgets, such as 0.02, or of its spends, if it has several.",
        };
        var name = new Option<string>("--name") { Description = "What to call the new network." };
        return new Command("apply", "Make a network with the stocks of a buffer plan, and print its id.")
        {
            id,
            budget,
            name,
            ClientCommands.AsJson,
        }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                if (!Guid.TryParse(parsed.GetValue(id), out var experiment))
                    throw CommandException.BadInput(
                        $"{parsed.GetValue(id)} is not an experiment's id; \"supplychain list --kind buffer-plan\" shows them."
                    );
                string query = ClientCommands.Query(("budget", parsed.GetValue(budget)), ("name", parsed.GetValue(name)));
                var network = await service.PostAsync<NetworkView>($"experiments/{experiment}/apply{query}", null, cancellation);
                terminal.Note(network.Notes[^1]);
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(network);
                else
                    terminal.Line(network.Id.ToString());
            }
        );
    }
}
