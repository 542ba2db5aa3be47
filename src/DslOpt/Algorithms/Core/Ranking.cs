using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>A stable sort of a population's members by outcome that allocates nothing once it is warm.</summary>
internal sealed class Ranking
{
    // Up to here, counting a member's betters with vectors is quicker than a sort and its mispredicted branches.
    private const int CountingLimit = 256;

    private Key[] keys = [];
    private int[] ties = [];

    public void Sort(Population population, double level, Span<int> order)
    {
        if (order.Length <= CountingLimit && HaveEqualViolation(population, level))
        {
            SortByCounting(population.Costs, order);
            return;
        }

        if (keys.Length < order.Length)
        {
            keys = new Key[population.Capacity];
        }

        for (var i = 0; i < order.Length; i++)
        {
            keys[i] = new(Math.Max(population.Violations[i], level), population.Costs[i], i);
        }

        keys.AsSpan(0, order.Length).Sort();
        for (var i = 0; i < order.Length; i++)
        {
            order[i] = keys[i].Member;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByCounting(double[] costs, Span<int> order)
    {
        ties = ties.Length == 0 ? new int[CountingLimit] : ties;
        ties.AsSpan(0, order.Length).Clear();
        var whole = order.Length & -Simd.Width;
        for (var i = 0; i < order.Length; i++)
        {
            var (cost, cheaper) = (Vector256.Create(costs[i]), Vector256<long>.Zero);
            for (var k = 0; k < whole; k += Simd.Width)
            {
                cheaper -= Vector256.LessThan(Vector256.LoadUnsafe(ref costs[0], (nuint)k), cost).AsInt64();
            }

            var rank = (int)Vector256.Sum(cheaper);
            for (var k = whole; k < order.Length; k++)
            {
                rank += costs[k] < costs[i] ? 1 : 0;
            }

            order[rank + ties[rank]++] = i;
        }
    }

    private readonly record struct Key(double Violation, double Cost, int Member) : IComparable<Key>
    {
        public int CompareTo(Key other) =>
            Violation != other.Violation ? (Violation < other.Violation ? -1 : 1)
            : Cost != other.Cost ? (Cost < other.Cost ? -1 : 1)
            : Member - other.Member;
    }
}
