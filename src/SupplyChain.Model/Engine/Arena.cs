using System.Runtime.InteropServices;

namespace SupplyChain.Model.Engine;

/// <summary>Zeroed memory aligned to cache lines, outside the garbage collector so that it is given back at once.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int CacheLine = 64;

    private readonly List<nint> _blocks = [];

    public double* Take(long doubles)
    {
        var block = (nint)NativeMemory.AllocZeroed((nuint)(doubles * sizeof(double) + CacheLine));
        _blocks.Add(block);
        return (double*)((block + CacheLine - 1) & -CacheLine);
    }

    public void Dispose()
    {
        foreach (nint block in _blocks) NativeMemory.Free((void*)block);
        _blocks.Clear();
    }
}
