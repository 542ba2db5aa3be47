using System.Collections;

namespace DslOpt.Recording.StandIns;

/// <summary>What OrderBy gives. An item that a filter leaves out of some designs is sorted all the same, and left out afterwards.</summary>
internal abstract class Ordering<T>(IEnumerable<T> source) : IOrderedEnumerable<T>
{
    public IOrderedEnumerable<T> CreateOrderedEnumerable<TKey>(Func<T, TKey> keySelector, IComparer<TKey>? comparer, bool descending) =>
        new Ordering<T, TKey>(source, keySelector, comparer, descending, this);

    public IEnumerator<T> GetEnumerator()
    {
        var places = Walks.Places(source);
        foreach (var place in Sorted(places))
        {
            if (place.IsPresent)
            {
                yield return place.Item;
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public abstract SortKeys KeysOf(Place<T>[] places);

    private Place<T>[] Sorted(Place<T>[] places)
    {
        var keys = KeysOf(places);
        return keys.AreKnown ? Merged(places, keys) : keys.SortsItself(places) ? places : Exchanged(places, keys);
    }

    private static Place<T>[] Exchanged(Place<T>[] places, SortKeys keys)
    {
        Sorts.RequireShort(places.Length);
        for (var end = 1; end < places.Length; end++)
        {
            for (var i = end; i > 0; i--)
            {
                if (keys.Compare(i, i - 1) < 0)
                {
                    keys.Swap(i, i - 1);
                    (places[i - 1], places[i]) = (places[i], places[i - 1]);
                }
            }
        }

        return places;
    }

    /// <summary>A merge sort, which is stable too.</summary>
    private static Place<T>[] Merged(Place<T>[] places, SortKeys keys)
    {
        var (order, spare) = (new int[places.Length], new int[places.Length]);
        for (var i = 0; i < order.Length; i++)
        {
            order[i] = i;
        }

        for (var width = 1; width < order.Length; width *= 2)
        {
            for (var start = 0; start < order.Length; start += 2 * width)
            {
                var (middle, end) = (Math.Min(start + width, order.Length), Math.Min(start + (2 * width), order.Length));
                for (int left = start, right = middle, next = start; next < end; next++)
                {
                    var takesLeft = right == end || (left < middle && keys.Compare(order[right], order[left]) >= 0);
                    spare[next] = order[takesLeft ? left++ : right++];
                }
            }

            (order, spare) = (spare, order);
        }

        return Array.ConvertAll(order, i => places[i]);
    }
}

/// <summary>One key of an ordering, which breaks the ties of those before it.</summary>
internal sealed class Ordering<T, TKey>(
    IEnumerable<T> source, Func<T, TKey> keyOf, IComparer<TKey>? comparer, bool isDescending, Ordering<T>? before)
    : Ordering<T>(source ?? throw new ArgumentNullException(nameof(source)))
{
    public override SortKeys KeysOf(Place<T>[] places)
    {
        var (earlier, keys) = (before?.KeysOf(places), Machine.Unassigned<TKey>(places.Length));
        for (var i = 0; i < keys.Length; i++)
        {
            if (places[i].IsPresent)
            {
                keys[i] = keyOf(places[i].Item);
            }
        }

        return new Column(keys, comparer ?? Comparer<TKey>.Default, isDescending, earlier);
    }

    private sealed class Column(TKey[] keys, IComparer<TKey> comparer, bool isDescending, SortKeys? earlier) : SortKeys
    {
        public override bool AreKnown => earlier?.AreKnown != false && Sorts.AreKnown<TKey>(keys);

        public override int Compare(int i, int j) => earlier?.Compare(i, j) is { } order and not 0 ? order
            : isDescending ? comparer.Compare(keys[j], keys[i])
            : comparer.Compare(keys[i], keys[j]);

        public override bool SortsItself(object places) =>
            earlier is null && comparer == Comparer<TKey>.Default && (places, keys) is (Place<double>[] items, double[] numbers)
            && SortNumbers(items, numbers, isDescending);

        public override void Swap(int i, int j)
        {
            earlier?.Swap(i, j);
            (keys[i], keys[j]) = (keys[j], keys[i]);
        }
    }
}

/// <summary>The keys of the items that are sorted, by their places.</summary>
internal abstract class SortKeys
{
    public abstract bool AreKnown { get; }

    public abstract int Compare(int i, int j);

    public abstract void Swap(int i, int j);

    /// <returns>False unless the items are their own keys, and are sorted now.</returns>
    public abstract bool SortsItself(object places);

    /// <summary>
    /// Sorts by Min and Max, which shows that the results do not jump. That may swap 0 and -0, which only a proof would mind.
    /// </summary>
    protected static bool SortNumbers(Place<double>[] places, double[] keys, bool isDescending)
    {
        for (var i = 0; i < places.Length; i++)
        {
            var isPlain = Machine.IsKnown(places[i].IsPresent) && places[i].IsPresent && Machine.AreSame(places[i].Item, keys[i]);
            if (!isPlain || (Machine.MayBeMinusZero(keys[i]) && !Machine.HasBlocks()))
            {
                return false;
            }
        }

        Sorts.RequireShort(places.Length);
        for (var end = 1; end < places.Length; end++)
        {
            for (var i = end; i > 0; i--)
            {
                // NaN counts as the least.
                var (left, right) = (places[i - 1].Item, places[i].Item);
                var (less, more) = (Math.Min(left, right), double.MaxNumber(left, right));
                (places[i - 1].Item, places[i].Item) = isDescending ? (more, less) : (less, more);
            }
        }

        return true;
    }
}
