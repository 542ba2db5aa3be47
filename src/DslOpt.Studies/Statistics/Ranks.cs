namespace DslOpt.Studies;

internal static class Ranks
{
    // About a second of additions. It also keeps the counts, at most 2ⁿ, finite.
    private const double MostWork = 1e9;

    /// <summary>Ranks from 1, equal values sharing their mean, and Σ (t³ − t) over the groups of t equal values.</summary>
    public static (double[] Ranks, double Ties) Of<T>(IReadOnlyList<T> values)
        where T : IComparable<T>
    {
        T[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Count)];
        Array.Sort(sorted, order);
        var (ranks, ties) = (new double[order.Length], 0.0);
        for (int start = 0, end = 0; start < order.Length; start = end)
        {
            while (end < order.Length && sorted[end].CompareTo(sorted[start]) == 0)
            {
                end++;
            }

            foreach (var i in order.AsSpan(start..end))
            {
                ranks[i] = (start + end + 1) / 2.0;
            }

            ties += Math.Pow(end - start, 3) - (end - start);
        }

        return (ranks, ties);
    }

    /// <summary>
    /// Each value, or the least one if it is within <paramref name="resolution"/> of that; and so on from the next that is not.
    /// </summary>
    public static double[] Level(double[] values, double resolution)
    {
        var (sorted, places) = ((double[])values.Clone(), Enumerable.Range(0, values.Length).ToArray());
        Array.Sort(sorted, places);
        var levelled = new double[values.Length];
        var level = double.NaN;
        for (var i = 0; i < sorted.Length; i++)
        {
            level = sorted[i] - level <= resolution * Math.Abs(level) ? level : sorted[i];
            levelled[places[i]] = level;
        }

        return levelled;
    }

    /// <summary>
    /// Twice the smaller tail of the sum of a random subset of the ranks: of <paramref name="chosen"/> of them, or of any number.
    /// </summary>
    public static double ExactP(double[] ranks, int? chosen, double observed)
    {
        if ((chosen is null ? Math.Pow(ranks.Length, 3) : 2 * Math.Pow((double)ranks.Length * chosen.Value, 2)) > MostWork)
        {
            throw new ArgumentException(
                $"An exact test on {ranks.Length} values would take too long. At that size {nameof(PValueMethod.Normal)} is as good.");
        }

        // Doubled ranks are whole numbers. ways[size][sum] counts the subsets; with no size given, there is one row for all.
        var doubled = Array.ConvertAll(ranks, rank => (int)(2 * rank));
        var most = doubled.OrderDescending().Take(chosen ?? doubled.Length).Sum();
        double[][] ways = [.. Enumerable.Range(0, (chosen ?? 0) + 1).Select(_ => new double[most + 1])];
        var growth = chosen is null ? 0 : 1;
        ways[0][0] = 1;
        foreach (var rank in doubled)
        {
            for (var size = ways.Length - 1; size >= growth; size--)
            {
                double[] with = ways[size], without = ways[size - growth];
                for (var sum = most; sum >= rank; sum--)
                {
                    with[sum] += without[sum - rank];
                }
            }
        }

        var (counts, at) = (ways[^1], (int)(2 * observed));
        return Math.Min(1, 2 * Math.Min(counts.Take(at + 1).Sum(), counts.Skip(at).Sum()) / counts.Sum());
    }
}
