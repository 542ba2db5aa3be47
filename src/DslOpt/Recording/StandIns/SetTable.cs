using System.Runtime.CompilerServices;

namespace DslOpt.Recording.StandIns;

/// <summary>Answers for the members of a set that have the same names.</summary>
internal sealed class SetTable<T>(IEqualityComparer<T>? comparer) : KeyTable<T, bool>(comparer)
{
    public bool Add(T item)
    {
        FindOrAdd(item, out var exists) = true;
        return !exists;
    }

    public bool Contains(T item) => !Unsafe.IsNullRef(ref Find(item));

    public bool Remove(T item) => Remove(item, out _);

    public int RemoveWhere(Predicate<T> goes)
    {
        var before = Count;
        for (var place = 0; place < Places.Length; place++)
        {
            if (Places[place].IsPresent && goes(Places[place].Item.Key))
            {
                RemoveAt(place);
            }
        }

        return before - Count;
    }

    public void UnionWith(IEnumerable<T> other)
    {
        foreach (var item in other)
        {
            Add(item);
        }
    }

    public void IntersectWith(IEnumerable<T> other)
    {
        var kept = Of(other);
        RemoveWhere(item => !kept.Contains(item));
    }

    public bool IsSubsetOf(IEnumerable<T> other) =>
        Of(other) is var larger && Array.TrueForAll(Places, place => !place.IsPresent || larger.Contains(place.Item.Key));

    public bool SetEquals(IEnumerable<T> other) => Of(other).Count == Count && IsSubsetOf(other);

    public void CopyTo(T[] array, int start, int count)
    {
        var (position, end) = (0, start + count);
        while (MoveNext(ref position, Version, out var entry) && start < end)
        {
            array[start++] = entry.Key;
        }
    }

    private SetTable<T> Of(IEnumerable<T> items)
    {
        var set = new SetTable<T>(Comparer);
        set.UnionWith(items);
        return set;
    }
}
