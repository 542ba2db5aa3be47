using System.Collections;

namespace DslOpt.Recording.StandIns;

/// <summary>Searching and reversing arrays and spans, whose own code compares bytes.</summary>
internal static class Searches
{
    public static bool Contains<T>(ReadOnlySpan<T> span, T wanted)
    {
        foreach (var item in span)
        {
            if (EqualityComparer<T>.Default.Equals(item, wanted))
            {
                return true;
            }
        }

        return false;
    }

    public static bool Contains<T>(Span<T> span, T wanted) => Contains((ReadOnlySpan<T>)span, wanted);

    public static bool Contains<T>(ReadOnlySpan<T> span, T wanted, IEqualityComparer<T>? comparer) =>
        comparer is null ? Contains(span, wanted) : span.ToArray().Any(item => comparer.Equals(item, wanted));

    public static int IndexOf<T>(ReadOnlySpan<T> span, T wanted)
    {
        for (var place = 0; place < span.Length; place++)
        {
            if (EqualityComparer<T>.Default.Equals(span[place], wanted))
            {
                return place;
            }
        }

        return -1;
    }

    public static int IndexOf<T>(Span<T> span, T wanted) => IndexOf((ReadOnlySpan<T>)span, wanted);

    public static int IndexOf<T>(T[] array, T wanted, int start, int count) => From(start, IndexOf(View(array, start, count), wanted));

    public static int LastIndexOf<T>(ReadOnlySpan<T> span, T wanted)
    {
        for (var place = span.Length - 1; place >= 0; place--)
        {
            if (EqualityComparer<T>.Default.Equals(span[place], wanted))
            {
                return place;
            }
        }

        return -1;
    }

    public static int LastIndexOf<T>(T[] array, T wanted, int start, int count) =>
        array.Length == 0 && count == 0 ? -1 : From(start - count + 1, LastIndexOf(View(array, start - count + 1, count), wanted));

    public static int Count<T>(ReadOnlySpan<T> span, T wanted)
    {
        var count = 0;
        foreach (var item in span)
        {
            count += EqualityComparer<T>.Default.Equals(item, wanted) ? 1 : 0;
        }

        return count;
    }

    public static bool SequenceEqual<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second) => SequenceEqual(first, second, null);

    public static bool SequenceEqual<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second, IEqualityComparer<T>? comparer)
    {
        for (var place = 0; place < first.Length && first.Length == second.Length; place++)
        {
            if (!(comparer ?? EqualityComparer<T>.Default).Equals(first[place], second[place]))
            {
                return false;
            }
        }

        return first.Length == second.Length;
    }

    public static int BinarySearch<T>(T[] array, int start, int count, T wanted, IComparer<T>? comparer) =>
        Machine.IsKnown(start) && Machine.IsKnown(count) && start >= 0 && count >= 0 && array is not null && count <= array.Length - start
            ? Bisect(array, start, start + count - 1, wanted, comparer ?? Comparer<T>.Default)
            : Machine.Original<int>();

    public static void Reverse<T>(Span<T> span)
    {
        for (var place = 0; place < span.Length / 2; place++)
        {
            var mirror = span.Length - 1 - place;
            (span[place], span[mirror]) = (span[mirror], span[place]);
        }
    }

    public static void Reverse<T>(T[] array, int start, int count) => Reverse(array.AsSpan(start, count));

    public static IEnumerator GetEnumerator(Array array)
    {
        for (var place = 0; place < array.Length; place++)
        {
            yield return Machine.ElementOf(array, place);
        }
    }

    public static object? GetValue(Array array, int index) =>
        array.Rank == 1 ? Machine.ElementOf(array, index) : Machine.Original<object>();

    private static ReadOnlySpan<T> View<T>(T[] array, int start, int count) =>
        new(array ?? throw new ArgumentNullException(nameof(array)), start, count);

    private static int From(int start, int place) => start == 0 || place < 0 ? place : start + place;

    /// <summary>As a recursion, each path keeps its own interval.</summary>
    private static int Bisect<T>(T[] array, int low, int high, T wanted, IComparer<T> comparer)
    {
        if (low > high)
        {
            return ~low;
        }

        var middle = low + ((high - low) >> 1);
        var order = comparer.Compare(array[middle], wanted);
        return order == 0 ? middle
            : order < 0 ? Bisect(array, middle + 1, high, wanted, comparer)
            : Bisect(array, low, middle - 1, wanted, comparer);
    }
}
