using System.Runtime.Intrinsics;

namespace SupplyChain.Model.Numerics;

/// <summary>Uniform draws one after another, for building one of a replica's up to 16 networks.</summary>
internal sealed unsafe class DrawSequence(Philox generator, int network, CancellationToken cancellation)
{
    private const int BufferSize = 256,
        MostNetworks = 16;
    private const long DrawsPerStep = 1 << 30;

    private readonly double[] _draws = new double[BufferSize];
    private long _taken;

    public double Next()
    {
        if ((_taken & (BufferSize - 1)) == 0)
            Refill();
        return _draws[_taken++ & (BufferSize - 1)];
    }

    public int Below(int count) => (int)(Next() * count);

    private void Refill()
    {
        cancellation.ThrowIfCancellationRequested();

        // A network has no steps, so that word of the counter tells networks apart and takes the index's overflow.
        int step = (int)(_taken / DrawsPerStep) * MostNetworks + network,
            first = (int)(_taken % DrawsPerStep);
        fixed (double* draws = _draws)
        {
            if (Vector256.IsHardwareAccelerated)
                generator.Uniforms<Wide256<double>>(draws, first, BufferSize, step, Purpose.Network);
            else
                generator.Uniforms<OneLane<double>>(draws, first, BufferSize, step, Purpose.Network);
        }
    }
}
