namespace SupplyChain.Model.Engine;

/// <summary>The draws of a block of steps, made once for all the cells of a batch.</summary>
internal sealed unsafe class Noise<T> : IDisposable
    where T : unmanaged, IWide<T>
{
    private readonly Batch _batch;
    private readonly World _world;
    private readonly Arena _arena = new();
    private readonly ParallelLoop? _loop;
    private readonly Action<int> _drawSegment;
    private readonly Block<T> _normals,
        _switching;
    private readonly int _steps,
        _rows;
    private readonly bool _drawsNormals;
    private int _from,
        _to;

    public Noise(Batch batch, int steps)
    {
        (_world, _drawsNormals, _loop, _drawSegment) = (batch.World, batch.HasNoise, batch.World.NewLoop(), DrawSegment);
        (_batch, _steps, _rows) = (batch, steps, _world.PaddedFirms / T.Count);
        if (_drawsNormals)
            _normals = _arena.Take<T>((long)steps * _world.PaddedFirms * _world.Generators.Length);
        if (batch.SwitchesAtRandom)
            _switching = _arena.Take<T>((long)steps * _world.PaddedFirms * _world.Shape.Inputs);
    }

    /// <summary>n_i(t) by firm; none if no cell has random shocks.</summary>
    public Block<T> Normals(int step, int stream = 0) => PartOf(_normals, stream * _steps + step % _steps, _rows);

    /// <summary>Uniform draws by input, then by firm; none if every cell switches always or never.</summary>
    public Block<T> Switching(int step) => PartOf(_switching, step % _steps, (nint)_rows * _world.Shape.Inputs);

    /// <summary>Draws the steps that follow the last block.</summary>
    public void Draw(int from, int to)
    {
        (_from, _to) = (from, to);
        if (_drawsNormals || _switching.Exists)
            _world.ForSegments(_loop, _drawSegment);
    }

    /// <summary>Persistent shocks carry the last draws into the next step.</summary>
    public void Exchange(Checkpoint checkpoint) => checkpoint.Exchange(_normals.Span);

    public void Dispose() => _arena.Dispose();

    private static Block<T> PartOf(Block<T> all, int part, nint rows) =>
        all.Exists ? new(all.Start + part * rows, rows) : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSegment(int segment)
    {
        for (int stream = 0; stream < _world.Generators.Length; stream++)
        {
            if (stream == 0 || _batch.DrawsFrom(stream))
                DrawSegment(segment, stream);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSegment(int segment, int stream)
    {
        var (p, generator) = (_world.Shape, _world.Generators[stream]);
        int first = _world.Segment(segment).From,
            count = Math.Min(_world.SegmentFirms, _world.PaddedFirms - first),
            row = first / T.Count;
        for (int step = _from; step < _to; step++)
        {
            for (int k = 0; _switching.Exists && k < p.Inputs; k++)
                generator.Uniforms<T>(
                    Switching(step).Start + (long)k * _rows + row,
                    first,
                    count,
                    step,
                    Purpose.Switching + (uint)k
                );

            if (!_drawsNormals)
                continue;
            if (_world.Options.Draws is { } given)
                Replay(given[step], Normals(step));
            else if (p.Persistence > 0 || p.CommonShare > 0)
                DrawCorrelated(step, stream, first, count);
            else
                generator.Normals<T>(Normals(step, stream).Start + row, first, count, step, Purpose.OwnShock);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    private void DrawCorrelated(int step, int stream, int first, int count)
    {
        T* memory = stackalloc T[World.MostSegmentFirms / T.Count];
        Block<T> draws = new(memory, World.MostSegmentFirms / T.Count),
            last = Normals(step + _steps - 1, stream),
            now = Normals(step, stream);
        double share = _world.Shape.CommonShare,
            rho = step == 0 ? 0 : _world.Shape.Persistence;
        _world.Generators[stream].Normals<T>(memory, 0, _world.DrawsInGroup, step, Purpose.CommonShock);
        T common = T.All(Math.Sqrt(share) * draws.Read(0)),
            own = T.All(Math.Sqrt(1 - share));
        T kept = T.All(rho),
            fresh = T.All(Math.Sqrt(1 - rho * rho));

        _world.Generators[stream].Normals<T>(memory, first, count, step, Purpose.OwnShock);
        for (int i = 0, row = first / T.Count; i < count / T.Count; i++, row++)
            now[row] = T.Fma(kept, last[row], fresh * T.Fma(own, draws[i], common));
    }

    private void Replay(double[] byFirm, Block<T> normals)
    {
        for (int firm = 0; firm < byFirm.Length; firm++)
            normals.Write(_world.Graph.PositionOf(firm), byFirm[firm]);
    }
}
