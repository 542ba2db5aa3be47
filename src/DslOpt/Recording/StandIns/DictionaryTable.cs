using System.Runtime.CompilerServices;

namespace DslOpt.Recording.StandIns;

/// <summary>Answers for the members of a dictionary that have the same names.</summary>
internal sealed class DictionaryTable<TKey, TValue>(IEqualityComparer<TKey>? comparer) : KeyTable<TKey, TValue>(comparer)
{
    public TValue this[TKey key]
    {
        get => Unsafe.IsNullRef(ref FindValue(key)) ? throw new KeyNotFoundException() : FindValue(key);
        set => FindOrAdd(NotNull(key), out _) = value;
    }

    public ref TValue FindValue(TKey key) => ref Find(NotNull(key));

    public bool ContainsKey(TKey key) => !Unsafe.IsNullRef(ref FindValue(key));

    public bool ContainsValue(TValue value) =>
        Array.Exists(Places, place => place.IsPresent && EqualityComparer<TValue>.Default.Equals(place.Item.Value, value));

    public bool TryGetValue(TKey key, out TValue? value)
    {
        ref var found = ref FindValue(key);
        value = Unsafe.IsNullRef(ref found) ? default : found;
        return !Unsafe.IsNullRef(ref found);
    }

    public bool TryAdd(TKey key, TValue value)
    {
        ref var own = ref FindOrAdd(NotNull(key), out var exists);
        if (!exists)
        {
            own = value;
        }

        return !exists;
    }

    public void Add(TKey key, TValue value)
    {
        if (!TryAdd(key, value))
        {
            throw new ArgumentException(null, nameof(key));
        }
    }

    public void AddRange(IEnumerable<KeyValuePair<TKey, TValue>> pairs)
    {
        foreach (var (key, value) in pairs)
        {
            Add(key, value);
        }
    }

    public bool Remove(TKey key) => Remove(key, out _);

    public new bool Remove(TKey key, out TValue? value) => base.Remove(NotNull(key), out value);

    private static TKey NotNull(TKey key) => key ?? throw new ArgumentNullException(nameof(key));
}
