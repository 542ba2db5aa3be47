using System.Numerics;

namespace DslOpt.Recording.StandIns;

// The operators that give one value. Their own code takes the first item apart from the rest, which a filter makes a choice among all.
internal static partial class Queries
{
    /// <summary>LINQ ranks NaN below every number, so its Max passes over NaN and its Min does not.</summary>
    public static T Max<T>(IEnumerable<T> source)
        where T : struct, INumber<T> =>
        IsCounted(source) ? Aggregate(source, T.MaxNumber) : AmongPresent(source, T.MaxNumber, side: -1);

    public static T Min<T>(IEnumerable<T> source)
        where T : struct, INumber<T> =>
        IsCounted(source) ? Aggregate(source, T.Min) : AmongPresent(source, T.Min, side: 1);

    public static T Max<TSource, T>(IEnumerable<TSource> source, Func<TSource, T> map)
        where T : struct, INumber<T> =>
        IsCounted(source) ? Aggregate(Mapping(source, map), T.MaxNumber) : Max(Mapping(source, map));

    public static T Min<TSource, T>(IEnumerable<TSource> source, Func<TSource, T> map)
        where T : struct, INumber<T> =>
        IsCounted(source) ? Aggregate(Mapping(source, map), T.Min) : Min(Mapping(source, map));

    public static T? MaxBy<T, TKey>(IEnumerable<T> source, Func<T, TKey> key, IComparer<TKey>? comparer)
        where TKey : struct => Extreme(source, key, (rival, best) => (comparer ?? Comparer<TKey>.Default).Compare(rival, best) > 0);

    public static T? MinBy<T, TKey>(IEnumerable<T> source, Func<T, TKey> key, IComparer<TKey>? comparer)
        where TKey : struct => Extreme(source, key, (rival, best) => (comparer ?? Comparer<TKey>.Default).Compare(rival, best) < 0);

    public static double Average(IEnumerable<double> source) => Mean<double, double>(source);

    public static double Average(IEnumerable<int> source) => Mean<int, long>(source);

    public static double Average<T>(IEnumerable<T> source, Func<T, double> map) => Average(Mapping(source, map));

    public static double Average<T>(IEnumerable<T> source, Func<T, int> map) => Average(Mapping(source, map));

    public static T Aggregate<T>(IEnumerable<T> source, Func<T, T, T> step)
    {
        var (state, hasAny) = (Machine.Unassigned<T>(1), false);
        foreach (var item in source)
        {
            state[0] = hasAny ? step(state[0], item) : item;
            hasAny = true;
        }

        return hasAny ? state[0] : throw new InvalidOperationException();
    }

    private static bool IsCounted<T>(IEnumerable<T> source) => Machine.IsKnown(source) && source.TryGetNonEnumeratedCount(out _);

    /// <summary>
    /// An item that a design lacks counts as a value that never wins, if there is one. Solvers then see one extreme of many values, as in
    /// the distance to the nearest open depot, where a running one would hide that behind a test for each item.
    /// </summary>
    private static T AmongPresent<T>(IEnumerable<T> source, Func<T, T, T> step, int side)
        where T : struct
    {
        var items = ToList(source);
        var places = Machine.HasGaps(items) ? Machine.ItemsOf<T>(items) : null;
        if (places is null || Machine.EndOf(places, side) is not [var end])
        {
            return Aggregate(items, step);
        }

        var (extreme, hasAny) = (end, false);
        foreach (var place in places)
        {
            extreme = step(extreme, place.IsPresent ? place.Item : end);
            hasAny |= place.IsPresent;
        }

        return hasAny ? extreme : throw new InvalidOperationException();
    }

    private static IEnumerable<T> Mapping<TSource, T>(IEnumerable<TSource> source, Func<TSource, T> map)
    {
        foreach (var item in source)
        {
            yield return map(item);
        }
    }

    private static double Mean<T, TSum>(IEnumerable<T> source)
        where T : INumber<T>
        where TSum : INumber<TSum>
    {
        var (sum, count) = (TSum.Zero, 0);
        foreach (var item in source)
        {
            sum += TSum.CreateChecked(item);
            count++;
        }

        return count > 0 ? double.CreateChecked(sum) / count : throw new InvalidOperationException();
    }

    /// <summary>With no item, it throws for a struct and gives null for a class.</summary>
    private static T? Extreme<T, TKey>(IEnumerable<T> source, Func<T, TKey> keyOf, Func<TKey, TKey, bool> beats)
    {
        var (best, hasAny) = (Machine.Unassigned<(T Item, TKey Key)>(1), false);
        foreach (var item in source)
        {
            var key = keyOf(item);
            if (!hasAny || beats(key, best[0].Key))
            {
                best[0] = (item, key);
            }

            hasAny = true;
        }

        return hasAny ? best[0].Item : default(T) is null ? default : throw new InvalidOperationException();
    }
}
