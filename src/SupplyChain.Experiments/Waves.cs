namespace SupplyChain.Experiments;

/// <summary>
/// Says that a plan's chunks come in waves of equal width, and that a chunk can take on those at its place in the next waves.
/// Such a plan cuts finely, and whoever hands its chunks out joins them to suit the workers present at the time.
/// </summary>
/// <param name="Width">The chunks in a wave.</param>
/// <param name="Work">That of the largest chunk, in the units of <see cref="ExperimentPlan.Work"/>.</param>
/// <param name="MostJoined">The most chunks whose results fit into memory together.</param>
public sealed record Waves(int Width, double Work, int MostJoined)
{
    // A turn costs the database about the same however long it is. So each worker lengthens every turn by this much work, and
    // turns then end at the same steady rate, of about ten a second, on any number of workers.
    private const double WorkBetweenTurns = ExperimentPlan.ChunkWork / 20;

    // About a minute, which is what a lost worker costs.
    private const double LongestTurn = 24 * ExperimentPlan.ChunkWork;

    // For the last moments of an experiment, the database can take that many times the steady rate.
    private const double FinalSpurt = 6;

    /// <summary>The work of a full turn on a worker, when there are that many.</summary>
    public static double TurnWork(int workers) => Math.Clamp(workers * WorkBetweenTurns, ExperimentPlan.ChunkWork, LongestTurn);

    /// <summary>How many waves to join, when <paramref name="done"/> have been handed out and <paramref name="left"/> have not.</summary>
    public int Span(int done, int left, int workers)
    {
        workers = Math.Max(1, workers);
        double waveWork = Width * Work;

        // The first picture comes from short turns. They double, or with many workers grow so that their ends are evenly spaced.
        double rising = Math.Max(
            Math.Min(done * Work, ExperimentPlan.ChunkWork),
            Math.Sqrt(2 * WorkBetweenTurns * done * waveWork)
        );

        // They shrink again so that all workers finish together, but not so far that storing them takes longer than running them.
        double spurt = WorkBetweenTurns / FinalSpurt;
        double shortest = Math.Min(workers * spurt, Math.Sqrt(spurt * waveWork * ((double)done + left)));
        double falling = Math.Max(left * waveWork / workers, shortest);

        double turn = Math.Min(TurnWork(workers), Math.Min(rising, falling));
        return (int)Math.Clamp(Math.Round(turn / Work), 1, Math.Min(left, MostJoined));
    }
}

/// <summary>How far a plan's chunks have been handed out.</summary>
/// <param name="Next">The chunk whose turn is next.</param>
/// <param name="Span">How many waves were joined for the chunk before it. All chunks of a wave have the same span.</param>
public readonly record struct ChunkCursor(int Next, int Span)
{
    /// <summary>Hands out <see cref="Next"/>, whose span is that of the result.</summary>
    public ChunkCursor Advance(ExperimentPlan plan, int workers)
    {
        if (plan.Waves is not { } waves)
            return new(Next + 1, 1);
        var (wave, place) = Math.DivRem(Next, waves.Width);
        int span = place == 0 ? waves.Span(wave, plan.ChunkCount / waves.Width - wave, workers) : Span;
        return new(place + 1 < waves.Width ? Next + 1 : (wave + span) * waves.Width, span);
    }

    /// <summary>How many waves are finished at a chunk's place if that chunk is, or null if an earlier one there is not.</summary>
    /// <param name="firstUnfinished">The first of the other chunks at its place that are handed out and unfinished.</param>
    public int? WavesDone(ExperimentPlan plan, int chunk, int? firstUnfinished)
    {
        int width = plan.Waves!.Width;
        if (firstUnfinished is { } other)
            return other > chunk ? other / width : null;
        var (wave, place) = Math.DivRem(Next, width);
        return chunk % width < place ? wave + Span : wave;
    }
}
