using System.Text.Json.Nodes;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Browser.Tests;

/// <summary>A kind that the product does not have, and of which no other file knows.</summary>
public sealed class RestingOutputKind : ExperimentKind
{
    public static NumberField Price { get; } =
        new("price", "Price of a good", "What output is valued at.", new(0, 1000), Default: 1);

    public override string Name => "resting-output";

    public override string Route => "resting-outputs";

    public override Type AnalysisType => typeof(JsonObject);

    public override string Title => "Resting output";

    public override string Description => "Values what an economy makes without shocks.";

    public override IReadOnlyList<RequestField> Fields => [Price];

    public override AxisRule Axes => new(1, 2);

    public override string Suggestion => """{ "axes": { "kappa": [2, 3, 4] } }""";

    public override ExperimentPlan Plan(ExperimentRequest request) => new RestingPlan(request);

    private sealed class RestingPlan(ExperimentRequest request) : ExperimentPlan(request)
    {
        public override Columns Columns { get; } = new([.. request.Grid.Columns, new("worth", "Worth of output")]);

        public override ExpectedRows ExpectedRows => ExpectedRows.OneForEachCell(Request.Grid);

        public override Presentation Presentation => new RestingPresentation(this);

        public override int ChunkCount => Request.Grid.Count;

        public override long ProgressTotal => Request.Grid.Count;

        public override double Work => Request.Grid.Count;

        public override Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
        {
            var row = new Row(Columns, chunk)
            {
                ["worth"] = Request.Number(Price) * StationaryState.TotalOutput(Request.Grid[chunk]),
            };
            return Task.FromResult(new ChunkResult(1, [Request.Grid.Label(row, chunk)]));
        }

        public override Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
            Task.FromResult(new JsonObject());
    }

    private sealed class RestingPresentation(ExperimentPlan plan) : GridPresentation(plan)
    {
        public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
            $"worth up to {Format.Number(await results.RowsAsync(cancellation).Select(row => row.Number("worth")).MaxAsync(null, cancellation))}";
    }
}
