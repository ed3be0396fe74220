using SupplyChain.Model.Engine;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Keeps one checkpoint of a trace, and hands it to the next.</summary>
internal sealed class SavedAfter(int steps) : ITraceCheckpoints
{
    private int _offers;

    public byte[]? Bytes { get; set; }

    public void Resume(Action<Checkpoint> exchange)
    {
        if (Bytes is not null)
            exchange(new(new MemoryStream(Bytes), isReading: true));
    }

    public void Offer(Action<Checkpoint> exchange)
    {
        if (++_offers != steps)
            return;
        using var stream = new MemoryStream();
        exchange(new(stream, isReading: false));
        Bytes = stream.ToArray();
    }
}
