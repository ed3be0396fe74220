using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Fault.Tests.Support;

/// <summary>Lets a test watch the steps of a plan that runs in this process, and hold one of them up.</summary>
internal sealed class Script
{
    private static readonly ConcurrentDictionary<long, Script> BySeed = [];
    private static long _lastSeed;

    private readonly long _seed = Interlocked.Increment(ref _lastSeed);
    private readonly Channel<string> _held = Channel.CreateUnbounded<string>();

    public Script() => BySeed[_seed] = this;

    public string Request => $$"""{ "seed": {{_seed}} }""";

    public ConcurrentQueue<string> Steps { get; } = [];

    /// <summary>Each of these stops the first time that it is reached, until its chunk is no longer wanted.</summary>
    public string[] HeldSteps { get; init; } = [];

    public static Script Of(ExperimentRequest request) => BySeed.GetOrAdd(request.Seed, _ => new());

    public Task UntilHoldingAsync() => _held.Reader.ReadAsync().AsTask().WaitAsync(Testing.Wait.Patience);

    public async Task TakeAsync(string step, IChunkContext context)
    {
        bool first = !Steps.Contains(step);
        Steps.Enqueue(step);
        if (!first || !HeldSteps.Contains(step))
            return;
        await _held.Writer.WriteAsync(step);
        await Task.Delay(Timeout.Infinite, context.Cancellation);
    }
}

/// <summary>Rounds of 0 to 4 chunks, each of which depends on every output before it and on their order.</summary>
internal sealed class RoundsKind : ExperimentKind
{
    public const int Rounds = 12;

    public override string Name => "rounds";

    public override string Route => Name;

    public override Type AnalysisType => typeof(JsonObject);

    public override string Title => Name;

    public override string Description => Name;

    public override ExperimentPlan Plan(ExperimentRequest request) => new RoundsPlan(request);

    private sealed class RoundsPlan(ExperimentRequest request) : StagedPlan(request)
    {
        public override Columns Columns { get; } = new([new("best", "Best", ColumnType.Whole)]);

        public override long ProgressTotal => Rounds;

        public override ExpectedRows ExpectedRows => ExpectedRows.UpTo(ProgressTotal + 1);

        public override Presentation Presentation => throw new NotSupportedException();

        public override double Work => 100 * ChunkWork;

        public override Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
            Task.FromResult(new JsonObject());

        protected override async Task<ChunkResult> AdvanceAsync(Stage? finished, IChunkContext context)
        {
            var (round, best) = finished is null ? (0, 1) : (finished.State[0] + 1, (int)finished.State[1]);
            await Script.Of(Request).TakeAsync($"advance {round}", context);
            best = await context.Stages.OutputsAsync().AggregateAsync(best, (sum, output) => (3 * sum + output[0]) % 251);
            return new(finished is null ? 0 : 1, [new(Columns, round) { ["best"] = best }])
            {
                Next =
                    round < Rounds
                        ? new(round % 5, [(byte)round, (byte)best])
                        {
                            Parts =
                            [
                                [7],
                                [(byte)best],
                            ],
                        }
                        : null,
            };
        }

        protected override async Task<ChunkResult> RunChunkAsync(Stage stage, int chunk, IChunkContext context)
        {
            await Script.Of(Request).TakeAsync($"round {stage.State[0]} chunk {chunk}", context);
            return new(0, [])
            {
                Output = [(byte)((await context.Stages.PartAsync(1))[0] + (await context.Stages.PartAsync(0))[0] * chunk)],
            };
        }
    }
}

/// <summary>One chunk that counts to five, saves several parts' worth of bytes at each number, and pauses after four.</summary>
internal sealed class CountingKind : ExperimentKind
{
    public override string Name => "counting";

    public override string Route => Name;

    public override Type AnalysisType => typeof(JsonObject);

    public override string Title => Name;

    public override string Description => Name;

    public override ExperimentPlan Plan(ExperimentRequest request) => new CountingPlan(request);

    private sealed class CountingPlan(ExperimentRequest request) : ExperimentPlan(request)
    {
        public override Columns Columns { get; } = new([new("number", "Number", ColumnType.Whole)]);

        public override int ChunkCount => 1;

        public override long ProgressTotal => 5;

        public override ExpectedRows ExpectedRows => ExpectedRows.UpTo(ProgressTotal + 1);

        public override Presentation Presentation => throw new NotSupportedException();

        // It passes for small, however long a script holds it up.
        public override double Work => ChunkWork;

        public override Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
            Task.FromResult(new JsonObject());

        public override async Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
        {
            int number = 0;
            await using (var saved = await context.Checkpoints.OpenAsync())
            {
                if (saved is not null)
                {
                    using var rest = new MemoryStream();
                    number = saved.ReadByte();
                    await saved.CopyToAsync(rest);
                    Assert.True(rest.ToArray().SequenceEqual(StateAt(number)));
                }
            }

            while (++number <= ProgressTotal)
            {
                await Script.Of(Request).TakeAsync($"{number}", context);
                await context.Checkpoints.SaveAsync(new(number, [new(Columns, number) { ["number"] = number }]), stream =>
                    stream.Write([(byte)number, .. StateAt(number)])
                );
                if (number == 4)
                    throw new ChunkPausedException();
            }
            return new(ProgressTotal, []);
        }

        // Each is shorter than the last, so a part left over from that would show.
        private static byte[] StateAt(int number)
        {
            byte[] state = new byte[(5 - number) * 2_500_000];
            new Random(number).NextBytes(state);
            return state;
        }
    }
}
