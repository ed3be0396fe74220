using SupplyChain.Model.Engine;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Runs alone, because any other test's simulation would occupy a core or disturb a count of allocations.</summary>
[CollectionDefinition(DisableParallelization = true), Collection(typeof(IdleCoresTests))]
public class IdleCoresTests
{
    [Fact]
    public void Every_number_is_taken_once_even_in_nested_loops()
    {
        int[] calls = new int[40 * 500];

        new ParallelLoop().For(40, outer =>
            new ParallelLoop().For(500, inner => Interlocked.Increment(ref calls[outer * 500 + inner]))
        );
        new ParallelLoop().For(0, _ => calls[0]++);

        Assert.All(calls, count => Assert.Equal(1, count));
    }

    [Fact]
    public void Every_idle_core_takes_part_and_a_loop_that_finds_none_idle_runs_on_its_own_thread()
    {
        using var everyone = new Barrier(Environment.ProcessorCount);
        new ParallelLoop().For(Environment.ProcessorCount, _ =>
        {
            Assert.True(everyone.SignalAndWait(TimeSpan.FromMinutes(1)));
            int own = Environment.CurrentManagedThreadId;
            new ParallelLoop().For(20, _ => Assert.Equal(own, Environment.CurrentManagedThreadId));
            Assert.True(everyone.SignalAndWait(TimeSpan.FromMinutes(1)));
        });
    }

    [Fact]
    public void An_exception_stops_the_loop_and_reaches_the_caller() =>
        Assert.Throws<FormatException>(() =>
            new ParallelLoop().For(int.MaxValue, index => _ = index == 100 ? throw new FormatException() : 0)
        );

    [Theory]
    [InlineData("plain", 9)]
    [InlineData("ramped, persistent, common shocks", 9)]
    [InlineData("perishable, switching", 9)]
    [InlineData("adaptive buffers", 1)]
    [InlineData("outages", 8)]
    [InlineData("demand-led, every attribute in single", 17)]
    public void More_steps_allocate_no_more_memory(string name, int cells)
    {
        var p = Economies.All[name] with { Sigma = 0.1 };
        Allocated(100);

        // Recompilation by the runtime moves the set-up's share a little. The least object in each step would add 240,000 bytes.
        Assert.InRange(Allocated(10_100) - Allocated(100), -5000, 5000);

        long Allocated(int steps)
        {
            Parameters[] batch = [.. Enumerable.Range(0, cells).Select(cell => p with { Steps = steps, Demand = 6 + cell })];
            long before = GC.GetAllocatedBytesForCurrentThread();
            var results = Simulation.RunCells(batch, 1, 0, new() { FirmStatistics = true });
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.All(results, result => Assert.Equal(steps, result.StepsSimulated));
            return allocated;
        }
    }
}
