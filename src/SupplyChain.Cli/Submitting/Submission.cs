namespace SupplyChain.Cli.Submitting;

/// <summary>What <c>submit</c> was asked to run, and how to answer.</summary>
internal sealed record Submission(
    ExperimentKind Kind,
    JsonElement Request,
    NetworkFile? Network,
    OutputFiles Files,
    bool DryRun,
    bool AsJson
)
{
    public void Answer<T>(Terminal terminal, T forScripts, string forPeople)
    {
        if (AsJson)
            terminal.Print(forScripts);
        else
            terminal.Line(forPeople);
    }
}
