namespace SupplyChain.Experiments.Figures;

internal static class GapFilling
{
    /// <summary>
    /// For each place in a plane, the nearest place that is known, or −1 if none is. It spreads outwards from all of them at
    /// once.
    /// </summary>
    public static int[] NearestKnown(IReadOnlyList<bool> known, int width)
    {
        int[] nearest = [.. known.Select((isKnown, place) => isKnown ? place : -1)];
        var front = new Queue<int>(nearest.Where(place => place >= 0));
        while (front.TryDequeue(out int place))
        {
            if (place % width > 0)
                Offer(place - 1, nearest[place]);
            if (place % width < width - 1)
                Offer(place + 1, nearest[place]);
            if (place >= width)
                Offer(place - width, nearest[place]);
            if (place + width < nearest.Length)
                Offer(place + width, nearest[place]);
        }
        return nearest;

        void Offer(int place, int source)
        {
            if (nearest[place] >= 0)
                return;
            nearest[place] = source;
            front.Enqueue(place);
        }
    }
}
