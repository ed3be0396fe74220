using System.Runtime.InteropServices;

namespace SupplyChain.Model.Engine;

/// <summary>Keeps a trace's state now and then, so that it can go on from there with the same bits.</summary>
internal interface ITraceCheckpoints
{
    /// <summary>Has the latest checkpoint read, if there is one. Called before the first step.</summary>
    void Resume(Action<Checkpoint> exchange);

    /// <summary>Has a checkpoint written, if one is due. Called between steps.</summary>
    void Offer(Action<Checkpoint> exchange);
}

/// <summary>Writes state to a stream, or reads it back. One method does both, so the two cannot disagree on the order.</summary>
internal sealed class Checkpoint(Stream stream, bool isReading)
{
    /// <summary>Rises whenever what is exchanged changes. A checkpoint of another format is not used.</summary>
    public const int Format = 1;

    public void Exchange<T>(Span<T> values)
        where T : unmanaged
    {
        if (isReading)
            stream.ReadExactly(MemoryMarshal.AsBytes(values));
        else
            stream.Write(MemoryMarshal.AsBytes(values));
    }

    /// <returns>The value read, or the one given.</returns>
    public T Exchange<T>(T value)
        where T : unmanaged
    {
        Exchange(new Span<T>(ref value));
        return value;
    }

    public void Exchange<T>(List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, Exchange(values.Count));
        Exchange(CollectionsMarshal.AsSpan(values));
    }
}
