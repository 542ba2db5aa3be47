namespace DslOpt.Local;

// The moves of a permutation: exchange two items, move one elsewhere, or reverse a stretch.
internal sealed partial class LocalSearch
{
    private const int KindsOfReordering = 3;

    /// <summary>Neighbours are tried this many at a time, and the best that pays is taken at once.</summary>
    private const int ReorderingsPerBatch = 32;

    /// <summary>A longer permutation has more neighbours than this, and then a share of them stands for all.</summary>
    private const int MostReorderings = 200_000;

    private IEnumerable<Work> Reorder(int first, int length)
    {
        var count = (long)KindsOfReordering * length * length;
        var (next, stride) = ((long)(problem.Search.Random.NextDouble() * count), StrideThrough(count));
        for (var sinceGain = 0L; sinceGain < Math.Min(count, MostReorderings);)
        {
            var (origin, order, batch) = (End, OrderOf(End, first, length), new List<Sample>());
            for (; batch.Count < ReorderingsPerBatch && sinceGain < count; sinceGain++)
            {
                next = (next + stride) % count;
                batch.AddRange(Reordered(order, first, next) is { } neighbour ? [neighbour] : []);
            }

            yield return new Samples(batch);
            SawSlope |= batch.Exists(sample => sample.Cost != origin.Cost);
            if (batch.FindAll(sample => sample.IsFinite).MinBy(sample => sample, Comparer<Sample>.Create(ComparePromise)) is { } leader)
            {
                yield return new Routine(Try(leader));
            }

            sinceGain = End == origin ? sinceGain : 0;
        }
    }

    /// <summary>
    /// A step that visits every number below the count once, and spreads its visits: near the golden section, and coprime.
    /// </summary>
    private static long StrideThrough(long count)
    {
        var stride = (long)(count * 0.618);
        while (System.Numerics.BigInteger.GreatestCommonDivisor(stride, count) != 1)
        {
            stride++;
        }

        return stride;
    }

    private double[] OrderOf(Sample sample, int first, int length)
    {
        var model = problem.Search.Model;
        var design = new double[model.Axes.Length];
        model.Decode(sample.Point, design);
        return design[model.FreeSlots[first]..(model.FreeSlots[first] + length)];
    }

    /// <returns>Null if the move changes nothing, or another one does the same.</returns>
    private Sample? Reordered(double[] order, int first, long move)
    {
        var (kind, from, to) = (
            move % KindsOfReordering,
            (int)(move / KindsOfReordering % order.Length),
            (int)(move / KindsOfReordering / order.Length));
        var isNew = kind switch
        {
            0 => from < to,
            1 => Math.Abs(from - to) > 1,
            _ => to - from > 2,
        };
        if (!isNew)
        {
            return null;
        }

        var sample = End.Copy();
        var items = sample.Point.AsSpan(first, order.Length);
        order.CopyTo(items);
        if (kind == 0)
        {
            (items[from], items[to]) = (items[to], items[from]);
        }
        else if (kind == 1)
        {
            (from < to ? order.AsSpan((from + 1)..(to + 1)) : order.AsSpan(to..from)).CopyTo(items[(from < to ? from : to + 1)..]);
            items[to] = order[from];
        }
        else
        {
            items[from..(to + 1)].Reverse();
        }

        return sample;
    }
}
