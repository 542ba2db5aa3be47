namespace DslOpt.Recording.Tests.Constructs;

/// <summary>Code that searches, sorts, slices and filters. Whole keys make ties, which must fall as they do in C#.</summary>
[Problem]
public partial class Rearranging : Inputs
{
    private static readonly double[] Knots = [-3, -1, 0, 2, 3], Heights = [5, 3, 4, 1, 6];

    [Objective]
    public double Interpolated()
    {
        var place = Array.BinarySearch(Knots, Math.Round(X, 1));
        if (place >= 0)
        {
            return Heights[place];
        }

        place = ~place;
        return Heights[place - 1] + ((Heights[place] - Heights[place - 1]) * (X - Knots[place - 1]));
    }

    [Constraint]
    public double Searched => Array.FindLastIndex(Knots, knot => knot <= X) + Array.FindLast(V, v => v > 0) + Array.LastIndexOf(On, true);

    [Constraint]
    public double Newton()
    {
        var (root, previous, passes) = (Y, 0.0, 0);
        do
        {
            previous = root;
            root = (root + (Y / root)) / 2;
        }
        while (Math.Abs(root - previous) > 1e-4 && ++passes < 4);
        return root + passes;
    }

    [Constraint]
    public double Sliced()
    {
        Span<double> work = stackalloc double[8];
        var first = work[..4];
        var second = work.Slice(4);
        V.CopyTo(first);
        for (var i = 0; i < 4; i++)
        {
            second[i] = first[i] * X;
        }

        second[1..][N % 3] += Y;
        first[1..].Reverse();
        return work[1] + (2 * work[5]) + (3 * work[6]) + (4 * work[7]);
    }

    [Constraint]
    public double Filtered()
    {
        var kept = V.Where(v => v > -0.5).ToList();
        var total = kept.Zip(kept.Skip(1), (a, b) => a * b).Sum() + kept.TakeLast(2).Sum() + kept.SkipLast(1).Sum();
        for (var i = 0; i < kept.Count; i++)
        {
            total += (i + 1) * kept[i];
        }

        total += kept.OrderByDescending(Math.Abs).Select((v, rank) => v * rank).Sum();
        return total + kept.RemoveAll(v => v > 1) + kept.Sum();
    }

    [Constraint]
    public IEnumerable<double> Sorted()
    {
        for (var length = 2; length <= 4; length++)
        {
            var pairs = V.Take(length).Select(v => (Key: Math.Floor(v), Value: v)).ToList();
            pairs.Sort((a, b) => b.Key.CompareTo(a.Key));
            var (keys, values) = (V.Take(length).Select(v => Math.Floor(v)).ToArray(), V[..length]);
            Array.Sort(keys, values);
            yield return pairs.Select((pair, rank) => pair.Value * rank).Sum();
            yield return values.Select((v, rank) => v * rank).Sum() + keys[0];
        }
    }

    [Constraint]
    public double Grouped =>
#if NET9_0_OR_GREATER
        On.CountBy(on => on).Max(pair => pair.Value)
        + V.Index().AggregateBy(pair => pair.Index % 2, 1.0, (product, pair) => product * pair.Item).Sum(pair => pair.Key + pair.Value) +
#endif
        (from key in Enumerable.Range(0, 3) join pair in V.Index() on key equals pair.Index % 2 into near select key * near.Sum(p => p.Item)).Sum();

    [Constraint]
    public double Emptied()
    {
        var (stack, open, names) = (new Stack<double>(V), new HashSet<int> { 0, 1, 2, 3 }, new List<string> { "a", "b" });
        var total = open.Remove(N) && names.Remove("c") ? 1.0 : 2.0;
        while (stack.TryPop(out var top))
        {
            total = (total * X) + top;
        }

        names.Remove("a");
        return total + open.Sum() + names.Count + (stack.TryPeek(out var none) ? 1 : none);
    }

    [Constraint]
    public double[] Functions =>
    [
        double.MaxMagnitude(N - 2, Math.Round(X)), double.MinMagnitude(N - 2, Math.Round(X)), Math.BigMul(N, 2_000_000_000),
        Math.Round(X, 1, MidpointRounding.ToZero), Math.Round(X, MidpointRounding.ToNegativeInfinity),
        Math.Round(X, 2, MidpointRounding.ToPositiveInfinity), double.IsInteger(N / 2.0) ? 1 : 0, double.IsRealNumber(Math.Sqrt(X)) ? 1 : 0,
        double.Exp2M1(X), double.Exp10M1(X), double.Log2P1(Y), double.Log10P1(Y), double.AsinPi(X / 3), double.AcosPi(X / 3),
        double.AtanPi(X), double.Atan2Pi(X, Y), double.MinNative(X, Y), double.MaxNative(X, Y), Convert.ToInt64(X),
    ];
}
