namespace SupplyChain.Model.Numerics;

/// <summary>Uniform draws one after another, for building network number <paramref name="network"/> of a replica.</summary>
internal sealed unsafe class DrawSequence(Philox generator, int network, CancellationToken cancellation)
{
    private readonly double[] _draws = new double[256];
    private long _taken;

    public double Next()
    {
        int index = (int)(_taken++ & 255);
        if (index == 0) Refill();
        return _draws[index];
    }

    public int Below(int count) => (int)(Next() * count);

    private void Refill()
    {
        cancellation.ThrowIfCancellationRequested();
        int step = (int)(_taken >> 30 << 4) + network, first = (int)(_taken - 1 & (1 << 30) - 1);
        fixed (double* draws = _draws)
        {
            if (System.Runtime.Intrinsics.Vector256.IsHardwareAccelerated)
                generator.Uniforms<Wide256>(draws, first, _draws.Length, step, Purpose.Network);
            else
                generator.Uniforms<Wide64>(draws, first, _draws.Length, step, Purpose.Network);
        }
    }
}
