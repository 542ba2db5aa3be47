namespace DslOpt.Recording.StandIns;

/// <summary>
/// The steps of the framework's sort in place. Up to 16 items it sorts by insertion, which is done here with a fixed row of exchanges, so
/// that ties fall as they do there. Above that its order of ties follows from its pivots, which only data can choose.
/// </summary>
internal static class Sorts
{
    /// <summary>Sorting by keys that depend on the variables takes a comparison for each pair.</summary>
    public const int LongestOpenSort = 100;

    private const string Partitions = "sorts more than 16 items in place by values that depend on the variables";
    private const string UseOrderBy = "use OrderBy, whose ties keep their order";

    public static void RequireShort(int count)
    {
        if (count > LongestOpenSort)
        {
            Machine.Refuse(
                "sorts more than 100 values that depend on the variables",
                "use Min, Max or a count; to minimise the sum of the k largest, take k * t + the sum of Max(0, x - t), with t a variable");
        }
    }

    /// <summary>Equal numbers cannot be told apart, so any way of sorting them will do.</summary>
    public static void IntroSort<T>(Span<T> keys, int _)
        where T : struct, System.Numerics.INumber<T>
    {
        if (Machine.IsKnown(keys.Length) && AreKnown<T>(keys))
        {
            Machine.Original();
            return;
        }

        RequireShort(Machine.IsKnown(keys.Length) ? keys.Length : 0);
        for (var end = 1; end < keys.Length; end++)
        {
            for (var i = end; i > 0; i--)
            {
                (keys[i - 1], keys[i]) = (T.Min(keys[i - 1], keys[i]), T.Max(keys[i - 1], keys[i]));
            }
        }
    }

    public static void InsertionSort<T>(Span<T> keys) => InsertionSort(keys, new Span<bool>(new bool[keys.Length]));

    public static void InsertionSort<T>(Span<T> keys, Comparison<T> compare) =>
        Exchange(keys, new Span<bool>(new bool[keys.Length]), compare);

    public static void InsertionSort<TKey, T>(Span<TKey> keys, Span<T> items) => Exchange(keys, items, Comparer<TKey>.Default.Compare);

    public static void InsertionSort<TKey, T>(Span<TKey> keys, Span<T> items, IComparer<TKey> comparer) =>
        Exchange(keys, items, comparer.Compare);

    public static int PickPivotAndPartition<T>(Span<T> _) => Machine.OriginalOnData<int>(Partitions, UseOrderBy);

    public static int PickPivotAndPartition<T>(Span<T> _, Comparison<T> _1) => Machine.OriginalOnData<int>(Partitions, UseOrderBy);

    public static int PickPivotAndPartition<TKey, T>(Span<TKey> _, Span<T> _1) => Machine.OriginalOnData<int>(Partitions, UseOrderBy);

    public static int PickPivotAndPartition<TKey, T>(Span<TKey> _, Span<T> _1, IComparer<TKey> _2) =>
        Machine.OriginalOnData<int>(Partitions, UseOrderBy);

    public static bool AreKnown<T>(ReadOnlySpan<T> values)
    {
        foreach (var value in values)
        {
            if (!Machine.IsKnown(value))
            {
                return false;
            }
        }

        return true;
    }

    private static void Exchange<TKey, T>(Span<TKey> keys, Span<T> items, Comparison<TKey> compare)
    {
        for (var end = 1; end < keys.Length; end++)
        {
            var isMoving = true;
            for (var i = end; i > 0; i--)
            {
                isMoving = isMoving && compare(keys[i], keys[i - 1]) < 0;
                if (isMoving)
                {
                    (keys[i - 1], keys[i]) = (keys[i], keys[i - 1]);
                    (items[i - 1], items[i]) = (items[i], items[i - 1]);
                }
            }
        }
    }
}
