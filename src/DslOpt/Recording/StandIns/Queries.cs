namespace DslOpt.Recording.StandIns;

/// <summary>The operators of LINQ whose own code rents memory, sorts or hashes. This part has those that give a sequence.</summary>
internal static partial class Queries
{
    public static List<T> ToList<T>(IEnumerable<T> source)
    {
        var list = new List<T>();
        foreach (var item in source ?? throw new ArgumentNullException(nameof(source)))
        {
            list.Add(item);
        }

        return list;
    }

    public static T[] ToArray<T>(IEnumerable<T> source) => ToList(source).ToArray();

    public static IEnumerable<int> Range(int start, int count) =>
        Machine.IsKnown(count) && Machine.IsKnown(start) ? Machine.Original<IEnumerable<int>>() : Counting(start, NotNegative(count));

    public static IEnumerable<T> Repeat<T>(T item, int count) =>
        Machine.IsKnown(count) ? Machine.Original<IEnumerable<T>>() : Counting(0, NotNegative(count)).Select(_ => item);

    public static IEnumerable<T> Take<T>(IEnumerable<T> source, int count) =>
        IsPlain(source, count) ? Machine.Original<IEnumerable<T>>() : Taking(source, count);

    public static IEnumerable<T> Skip<T>(IEnumerable<T> source, int count) =>
        IsPlain(source, count) ? Machine.Original<IEnumerable<T>>()
        : IsStored(source) ? SkippingStored(source, count)
        : source.Where((_, place) => place >= count);

    public static IEnumerable<TResult> Zip<T, TOther, TResult>(
        IEnumerable<T> first, IEnumerable<TOther> second, Func<T, TOther, TResult> join) =>
        IsStored(second) ? ZippingStored(first, second, join) : Machine.Original<IEnumerable<TResult>>();

    public static IEnumerable<(T, TOther)> Zip<T, TOther>(IEnumerable<T> first, IEnumerable<TOther> second) =>
        IsStored(second) ? ZippingStored(first, second, (one, other) => (one, other)) : Machine.Original<IEnumerable<(T, TOther)>>();

    public static IEnumerable<T> TakeLast<T>(IEnumerable<T> source, int count) =>
        IsSettled(source) ? ByDistanceToEnd(source, after => after < count) : Machine.Original<IEnumerable<T>>();

    public static IEnumerable<T> SkipLast<T>(IEnumerable<T> source, int count) =>
        IsSettled(source) ? ByDistanceToEnd(source, after => after >= count) : Machine.Original<IEnumerable<T>>();

    public static IEnumerable<T> Reverse<T>(IEnumerable<T> source)
    {
        var places = Walks.Places(source);
        for (var i = places.Length - 1; i >= 0; i--)
        {
            if (places[i].IsPresent)
            {
                yield return places[i].Item;
            }
        }
    }

    public static IEnumerable<TItem> SelectMany<T, TItem>(IEnumerable<T> source, Func<T, IEnumerable<TItem>> itemsOf)
    {
        foreach (var group in source)
        {
            foreach (var item in itemsOf(group))
            {
                yield return item;
            }
        }
    }

    public static IEnumerable<T> DefaultIfEmpty<T>(IEnumerable<T> source, T fallback)
    {
        var isEmpty = true;
        foreach (var item in source)
        {
            isEmpty = false;
            yield return item;
        }

        if (isEmpty)
        {
            yield return fallback;
        }
    }

    public static IOrderedEnumerable<T> Order<T>(IEnumerable<T> source, IComparer<T>? comparer) => OrderBy(source, item => item, comparer);

    public static IOrderedEnumerable<T> OrderDescending<T>(IEnumerable<T> source, IComparer<T>? comparer) =>
        OrderByDescending(source, item => item, comparer);

    public static IOrderedEnumerable<T> OrderBy<T, TKey>(IEnumerable<T> source, Func<T, TKey> key) => OrderBy(source, key, null);

    public static IOrderedEnumerable<T> OrderBy<T, TKey>(IEnumerable<T> source, Func<T, TKey> key, IComparer<TKey>? comparer) =>
        new Ordering<T, TKey>(source, key, comparer, isDescending: false, null);

    public static IOrderedEnumerable<T> OrderByDescending<T, TKey>(IEnumerable<T> source, Func<T, TKey> key) =>
        OrderByDescending(source, key, null);

    public static IOrderedEnumerable<T> OrderByDescending<T, TKey>(IEnumerable<T> source, Func<T, TKey> key, IComparer<TKey>? comparer) =>
        new Ordering<T, TKey>(source, key, comparer, isDescending: true, null);

    // On .NET 8 the overloads without a comparer do not call those with one.
    public static IEnumerable<IGrouping<TKey, T>> GroupBy<T, TKey>(IEnumerable<T> source, Func<T, TKey> key) => GroupBy(source, key, null);

    public static IEnumerable<IGrouping<TKey, TItem>> GroupBy<T, TKey, TItem>(
        IEnumerable<T> source, Func<T, TKey> key, Func<T, TItem> map) => GroupBy(source, key, map, comparer: null);

    public static IEnumerable<TResult> GroupBy<T, TKey, TResult>(
        IEnumerable<T> source, Func<T, TKey> key, Func<TKey, IEnumerable<T>, TResult> result) => GroupBy(source, key, result, null);

    public static IEnumerable<TResult> GroupBy<T, TKey, TItem, TResult>(
        IEnumerable<T> source, Func<T, TKey> key, Func<T, TItem> map, Func<TKey, IEnumerable<TItem>, TResult> result) =>
        GroupBy(source, key, map, result, null);

    public static IEnumerable<IGrouping<TKey, T>> GroupBy<T, TKey>(
        IEnumerable<T> source, Func<T, TKey> key, IEqualityComparer<TKey>? comparer) =>
        GroupBy(source, key, item => item, comparer);

    public static IEnumerable<TResult> GroupBy<T, TKey, TResult>(
        IEnumerable<T> source, Func<T, TKey> key, Func<TKey, IEnumerable<T>, TResult> result, IEqualityComparer<TKey>? comparer) =>
        GroupBy(source, key, comparer).Select(group => result(group.Key, group));

    public static IEnumerable<TResult> GroupBy<T, TKey, TItem, TResult>(
        IEnumerable<T> source,
        Func<T, TKey> key,
        Func<T, TItem> map,
        Func<TKey, IEnumerable<TItem>, TResult> result,
        IEqualityComparer<TKey>? comparer) =>
        GroupBy(source, key, map, comparer).Select(group => result(group.Key, group));

    public static IEnumerable<IGrouping<TKey, TItem>> GroupBy<T, TKey, TItem>(
        IEnumerable<T> source, Func<T, TKey> key, Func<T, TItem> map, IEqualityComparer<TKey>? comparer)
    {
        var groups = new KeyTable<TKey, Group<TKey, TItem>>(comparer);
        foreach (var item in source)
        {
            var own = key(item);
            ref var group = ref groups.FindOrAdd(own, out var exists);
            if (!exists)
            {
                group = new(own);
            }

            group.Add(map(item));
        }

        for (var place = 0; place < groups.Places.Length; place++)
        {
            if (groups.Places[place].IsPresent)
            {
                yield return groups.Places[place].Item.Value;
            }
        }
    }

    /// <summary>The framework's own code skips the selectors of the items that it leaves out of an array or a list.</summary>
    private static bool IsPlain<T>(IEnumerable<T> source, int count) =>
        source is null
            || (Machine.IsKnown(count) && Machine.IsKnown(source) && (source is IList<T> || source.TryGetNonEnumeratedCount(out _)));

    /// <summary>
    /// Whether all its items exist once the first does. Otherwise the framework runs its lambdas early or late by whether it can count
    /// it, which for a stand-in it may judge otherwise than for the real thing. A filter can never be counted.
    /// </summary>
    private static bool IsSettled<T>(IEnumerable<T> source)
    {
        var kind = source.GetType().Name;
        var isSettled = source is IOrderedEnumerable<T> || IsStored(source);
        if (!isSettled && !kind.Contains("Where", StringComparison.Ordinal) && !source.TryGetNonEnumeratedCount(out _))
        {
            Machine.Refuse("counts from the end of a query whose length the variables decide", "call ToList before it");
        }

        return isSettled;
    }

    /// <summary>It only goes through a list or an array with gaps, so doing that early runs none of the user's code.</summary>
    private static bool IsStored<T>(IEnumerable<T>? source) => Machine.IsKnown(source) && source?.GetType().Name is { } kind
        && (kind.StartsWith($"<{nameof(Walks.Items)}>", StringComparison.Ordinal)
            || kind.StartsWith($"<{nameof(SkippingStored)}>", StringComparison.Ordinal));

    private static IEnumerable<T> SkippingStored<T>(IEnumerable<T> source, int count)
    {
        var place = 0;
        foreach (var item in source)
        {
            if (place++ >= count)
            {
                yield return item;
            }
        }
    }

    /// <summary>Two enumerators that pass over gaps would meet in every pair of places, and again for each pair before those.</summary>
    private static IEnumerable<TResult> ZippingStored<T, TOther, TResult>(
        IEnumerable<T> first, IEnumerable<TOther> second, Func<T, TOther, TResult> join)
    {
        var (others, place) = (ToArray(second), 0);
        foreach (var item in first)
        {
            if (place >= others.Length)
            {
                yield break;
            }

            yield return join(item, others[place++]);
        }
    }

    private static int NotNegative(int count) => count < 0 ? throw new ArgumentOutOfRangeException(nameof(count)) : count;

    private static IEnumerable<int> Counting(int start, int count)
    {
        for (var place = 0; place < count; place++)
        {
            yield return start + place;
        }
    }

    private static IEnumerable<T> Taking<T>(IEnumerable<T> source, int count)
    {
        var taken = 0;
        if (count <= 0)
        {
            yield break;
        }

        foreach (var item in source)
        {
            yield return item;
            if (++taken >= count)
            {
                yield break;
            }
        }
    }

    private static IEnumerable<T> ByDistanceToEnd<T>(IEnumerable<T> source, Predicate<int> keeps)
    {
        var places = Walks.Places(source);
        var after = new int[places.Length];
        for (var i = places.Length - 1; i > 0; i--)
        {
            after[i - 1] = after[i] + (places[i].IsPresent ? 1 : 0);
        }

        for (var i = 0; i < places.Length; i++)
        {
            if (places[i].IsPresent && keeps(after[i]))
            {
                yield return places[i].Item;
            }
        }
    }

    private sealed class Group<TKey, T>(TKey key) : List<T>, IGrouping<TKey, T>
    {
        public TKey Key => key;
    }
}
