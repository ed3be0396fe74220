using SupplyChain.Experiments.Tests.Requests;

namespace SupplyChain.Experiments.Tests;

public class WavesTests
{
    private static readonly Waves Fine = new(Width: 1, Work: ExperimentPlan.ChunkWork / 10, MostJoined: 1000);

    [Theory]
    [InlineData(2, 10)]
    [InlineData(256, 128)]
    [InlineData(5000, 240)]
    public void Turns_begin_short_grow_with_the_workers_and_shrink_at_the_end(int workers, int longest)
    {
        var spans = SpansOf(Fine, waves: 2000 * workers, workers);

        Assert.Equal((1, longest), (spans[0], spans.Max()));
        Assert.InRange(spans[^2], 1, workers < 1000 ? longest / 4 : longest);
    }

    [Fact]
    public void A_small_experiment_is_still_shared_among_many_workers()
    {
        var spans = SpansOf(Fine, waves: 100, workers: 1000);

        Assert.InRange(spans.Count, 30, 100);
    }

    [Fact]
    public void A_turn_holds_no_more_than_fits_into_memory() =>
        Assert.Equal(7, SpansOf(Fine with { MostJoined = 7 }, waves: 100_000, workers: 256).Max());

    [Theory]
    [InlineData("double", 8)]
    [InlineData("single", 16)]
    public async Task A_large_economy_is_swept_one_full_vector_at_a_time(string precision, int cells)
    {
        var plan = await Requested.PlanAsync(
            $$"""{"parameters": {"firms": 10000, "steps": 20000, "precision": "{{precision}}"}, "axes": {"sigma": {"from": 0, "to": 1, "count": 64} } }"""
        );

        Assert.Equal(64 / cells, plan.Waves!.Width);
    }

    private static List<int> SpansOf(Waves cut, int waves, int workers)
    {
        List<int> spans = [];
        for (int done = 0; done < waves; done += spans[^1])
            spans.Add(cut.Span(done, waves - done, workers));
        Assert.Equal(waves, spans.Sum());
        return spans;
    }
}
