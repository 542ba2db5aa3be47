using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>Orders a population's members by outcome, ties by their place. It allocates nothing once it is warm.</summary>
internal sealed class Ranking
{
    // Up to this many, counting each member's betters with vectors beats a sort and its mispredicted branches.
    private const int MostCounted = 512;

    // A smaller population is sorted, which spares a short run the compiling of the vector code.
    private const int LeastCounted = 40;

    private double[] values = [], spare = [];
    private int[] members = [], ties = [];

    /// <summary>
    /// Fills the start of <paramref name="order"/>, which has room for all members, with the <paramref name="count"/> best in order.
    /// </summary>
    public void Best(Population population, double level, int count, Span<int> order)
    {
        Reserve(population);
        if (population.Count >= LeastCounted && count <= MostCounted && HaveEqualViolation(population, level))
        {
            Gather(population.Costs.AsSpan(0, population.Count), count);
            SortByCounting(order[..count]);
        }
        else
        {
            MergeSort(population, level, order[..population.Count]);
        }
    }

    /// <summary>Likewise the <paramref name="count"/> worst, in any order.</summary>
    public void Worst(Population population, double level, int count, Span<int> order)
    {
        Reserve(population);
        if (population.Count < LeastCounted || !HaveEqualViolation(population, level))
        {
            MergeSort(population, level, order[..population.Count]);
            order[(population.Count - count)..population.Count].CopyTo(order);
            return;
        }

        var costs = population.Costs.AsSpan(0, population.Count);
        var (limit, equals) = Select(costs, costs.Length - count + 1);
        for (int i = 0, found = 0; found < count; i++)
        {
            order[found] = i;
            found += costs[i] > limit || (costs[i] == limit && --equals <= 0) ? 1 : 0;
        }
    }

    private static bool HaveEqualViolation(Population population, double level)
    {
        foreach (var violation in population.Violations.AsSpan(0, population.Count))
        {
            if (violation > level)
            {
                return false;
            }
        }

        return true;
    }

    private void Reserve(Population population)
    {
        if (members.Length <= population.Count)
        {
            var size = population.Capacity + Simd.Width;
            (values, spare, members, ties) = (new double[size], new double[size], new int[size], new int[size]);
        }
    }

    /// <summary>Quickselect without branches on the data.</summary>
    /// <returns>The last of the <paramref name="count"/> least costs, and how many of those equal it.</returns>
    [MethodImpl(Jit.Kernel)]
    private (double Limit, int Ties) Select(ReadOnlySpan<double> costs, int count)
    {
        while (true)
        {
            var (pivot, below, above) = (costs[costs.Length / 2], 0, 0);
            foreach (var cost in costs)
            {
                values[below] = spare[above] = cost;
                below += cost < pivot ? 1 : 0;
                above += cost > pivot ? 1 : 0;
            }

            if (count > below && count <= costs.Length - above)
            {
                return (pivot, count - below);
            }

            var isAbove = count > below;
            count -= isAbove ? costs.Length - above : 0;
            costs = isAbove ? spare.AsSpan(0, above) : values.AsSpan(0, below);
        }
    }

    /// <summary>Lists the cheapest members with their costs, padded with infinity.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Gather(ReadOnlySpan<double> costs, int count)
    {
        var (limit, equals) = count < costs.Length ? Select(costs, count) : (double.PositiveInfinity, count);
        for (int i = 0, found = 0; found < count; i++)
        {
            (values[found], members[found]) = (costs[i], i);
            found += costs[i] < limit ? 1 : 0;
            if (costs[i] == limit && equals-- > 0)
            {
                found++;
            }
        }

        for (var i = count; i < Simd.RoundUp(count); i++)
        {
            values[i] = double.PositiveInfinity;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void SortByCounting(Span<int> order)
    {
        Array.Clear(ties, 0, order.Length);
        ref var first = ref values[0];
        for (var i = 0; i < order.Length; i += Simd.Width)
        {
            var (costs, cheaper) = (Vector256.LoadUnsafe(ref first, (nuint)i), Vector256<long>.Zero);
            for (var k = 0; k < order.Length; k++)
            {
                cheaper -= Vector256.LessThan(Vector256.Create(Unsafe.Add(ref first, k)), costs).AsInt64();
            }

            for (var lane = 0; lane < Math.Min(Simd.Width, order.Length - i); lane++)
            {
                var rank = (int)cheaper[lane];
                order[rank + ties[rank]++] = members[i + lane];
            }
        }
    }

    private void MergeSort(Population population, double level, Span<int> order)
    {
        var (costs, size) = (population.Costs, order.Length);
        for (var i = 0; i < size; i++)
        {
            (order[i], values[i]) = (i, Math.Max(population.Violations[i], level));
        }

        for (var run = 1; run < size; run *= 2)
        {
            order.CopyTo(members);
            for (var start = 0; start + run < size; start += 2 * run)
            {
                var (left, middle, right, end) = (start, start + run, start + run, Math.Min(size, start + (2 * run)));
                for (var place = start; place < end; place++)
                {
                    var (a, b) = (members[left], members[right]);
                    var takesRight = left == middle
                        || (right < end && (values[b] < values[a] || (values[b] == values[a] && costs[b] < costs[a])));
                    order[place] = members[takesRight ? right++ : left++];
                }
            }
        }
    }
}
