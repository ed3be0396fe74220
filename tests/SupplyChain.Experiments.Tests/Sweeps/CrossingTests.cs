using CsCheck;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Tests.Sweeps;

public class CrossingTests
{
    /// <summary>A line with σ = 0, 1, 2, … and 100 replicas in each cell.</summary>
    private static Crossing Of(params int[] crashes) =>
        Crossing.Find(crashes.Select((count, sigma) => new CrashCount(sigma, 100, count)));

    [Fact]
    public void The_crossing_is_interpolated_and_its_interval_ends_at_cells_that_are_sure() =>
        Assert.Equal(new(CrossingStatus.Found, 2.1, 1, 3), Of(0, 10, 45, 95, 100));

    [Fact]
    public void A_jump_from_no_crashes_to_all_leaves_the_whole_gap_open() =>
        Assert.Equal(new(CrossingStatus.Found, 1.5, 1, 2), Of(0, 0, 100));

    [Fact]
    public void Noise_that_crosses_several_times_gives_the_middle() =>
        Assert.Equal(new(CrossingStatus.Found, 2.5, 0, 5), Of(0, 48, 52, 48, 52, 100));

    [Fact]
    public void Runaways_beyond_the_boundary_do_not_move_it() => Assert.Equal(0.5, Of(0, 100, 100, 0, 0, 0).Sigma);

    [Fact]
    public void Crashes_with_small_shocks_are_reported_and_do_not_move_it()
    {
        var expected = new Crossing(CrossingStatus.Found, 4.5, 4, 5) { AlsoCrashesAt = 2 };

        Assert.Equal(expected, Of(0, 100, 100, 0, 0, 100));
        Assert.Equal(expected, Of(100, 100, 100, 0, 0, 100));
    }

    [Fact]
    public void A_line_that_never_crosses_says_on_which_side_it_lies()
    {
        Assert.Equal(new(CrossingStatus.AboveRange, Low: 1), Of(0, 3, 45));
        Assert.Equal(new(CrossingStatus.BelowRange, High: 1), Of(55, 100));
        Assert.Equal(new(CrossingStatus.NoCells), Crossing.Find([new(0.5, Replicas: 0, Crashes: 0)]));
    }

    [Fact]
    public void Any_line_gives_a_crossing_inside_its_own_interval() =>
        Gen.OneOf(Gen.Int[0, 100], Gen.Int[49, 51])
            .Array[1, 8]
            .Sample(
                crashes =>
                {
                    var crossing = Of(crashes);
                    if (crossing.Sigma is { } sigma)
                        Assert.InRange(sigma, crossing.Low ?? 0, crossing.High ?? crashes.Length - 1);
                    Assert.Equal(crossing.Status == CrossingStatus.Found, crossing.Sigma is not null);
                },
                seed: "0000000000001",
                iter: 3000,
                threads: 1
            );

    [Fact]
    public void Wilsons_interval_has_its_textbook_values()
    {
        var (low, high) = Wilson.Interval(81, 263);

        Assert.Equal((0.2553, 0.3662), (Math.Round(low, 4), Math.Round(high, 4)));
        Assert.Equal((0, 1), (Wilson.Interval(0, 20).Low, Wilson.Interval(20, 20).High));
    }
}
