using System.Numerics;

namespace DslOpt.Recording.StandIns;

// The operators that give one value. Their own code takes the first item apart from the rest, which a filter makes a choice among all.
internal static partial class Queries
{
    /// <summary>LINQ ranks NaN below every number, so its Max passes over NaN and its Min does not.</summary>
    public static T Max<T>(IEnumerable<T> source)
        where T : struct, INumber<T> => Aggregate(source, T.MaxNumber);

    public static T Min<T>(IEnumerable<T> source)
        where T : struct, INumber<T> => Aggregate(source, T.Min);

    public static T Max<TSource, T>(IEnumerable<TSource> source, Func<TSource, T> map)
        where T : struct, INumber<T> => Max(Mapping(source, map));

    public static T Min<TSource, T>(IEnumerable<TSource> source, Func<TSource, T> map)
        where T : struct, INumber<T> => Min(Mapping(source, map));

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
