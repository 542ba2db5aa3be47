namespace DslOpt.Recording.StandIns;

/// <summary>Gives a new or emptied dictionary or set its table, and lets their enumerators go through it.</summary>
internal static class Tables
{
    public static void Construct<TKey, TValue>(Dictionary<TKey, TValue> dictionary, int capacity, IEqualityComparer<TKey>? comparer)
        where TKey : notnull
    {
        capacity = capacity < 0 ? throw new ArgumentOutOfRangeException(nameof(capacity)) : 0;
        Machine.Original();
        Machine.Attach(dictionary, new DictionaryTable<TKey, TValue>(comparer));
    }

    public static void Construct<T>(HashSet<T> set, IEqualityComparer<T>? comparer)
    {
        Machine.Original();
        Machine.Attach(set, new SetTable<T>(comparer));
    }

    public static void Construct<T>(HashSet<T> set, int capacity, IEqualityComparer<T>? comparer)
    {
        capacity = capacity < 0 ? throw new ArgumentOutOfRangeException(nameof(capacity)) : 0;
        Machine.Original();
    }

    public static void Construct<T>(HashSet<T> set, IEnumerable<T> items, IEqualityComparer<T>? comparer)
    {
        var table = new SetTable<T>(comparer);
        Machine.Field<HashSet<T>, IEqualityComparer<T>?>(ref set, "_comparer") = comparer ?? EqualityComparer<T>.Default;
        Machine.Attach(set, table);
        table.UnionWith(items ?? throw new ArgumentNullException(nameof(items)));
    }

    public static void Clear<TKey, TValue>(Dictionary<TKey, TValue> dictionary)
        where TKey : notnull => Machine.Attach(dictionary, new DictionaryTable<TKey, TValue>(dictionary.Comparer));

    public static void Clear<T>(HashSet<T> set) => Machine.Attach(set, new SetTable<T>(set.Comparer));

    public static ref TValue? GetValueRefOrAddDefault<TKey, TValue>(Dictionary<TKey, TValue> dictionary, TKey key, out bool exists)
        where TKey : notnull
    {
        exists = !dictionary.TryAdd(key, default!);
        return ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrNullRef(dictionary, key)!;
    }

    public static void Construct<TKey, TValue>(ref Dictionary<TKey, TValue>.Enumerator enumerator, Dictionary<TKey, TValue> owner, int _)
        where TKey : notnull
    {
        Machine.Original();
        Begin<Dictionary<TKey, TValue>.Enumerator, TKey, TValue>(ref enumerator, owner);
    }

    public static void Construct<TKey, TValue>(
        ref Dictionary<TKey, TValue>.KeyCollection.Enumerator enumerator, Dictionary<TKey, TValue> owner)
        where TKey : notnull
    {
        Machine.Original();
        Begin<Dictionary<TKey, TValue>.KeyCollection.Enumerator, TKey, TValue>(ref enumerator, owner);
    }

    public static void Construct<TKey, TValue>(
        ref Dictionary<TKey, TValue>.ValueCollection.Enumerator enumerator, Dictionary<TKey, TValue> owner)
        where TKey : notnull
    {
        Machine.Original();
        Begin<Dictionary<TKey, TValue>.ValueCollection.Enumerator, TKey, TValue>(ref enumerator, owner);
    }

    public static void Construct<T>(ref HashSet<T>.Enumerator enumerator, HashSet<T> owner)
    {
        Machine.Original();
        Begin<HashSet<T>.Enumerator, T, bool>(ref enumerator, owner);
    }

    public static bool MoveNext<TKey, TValue>(ref Dictionary<TKey, TValue>.Enumerator enumerator)
        where TKey : notnull => TableOf<Dictionary<TKey, TValue>.Enumerator, TKey, TValue>(ref enumerator, "_dictionary") is { } table
            ? TableMoveNext(ref enumerator, table, "_current", static entry => new KeyValuePair<TKey, TValue>(entry.Key, entry.Value))
            : Machine.Original<bool>();

    public static bool MoveNext<TKey, TValue>(ref Dictionary<TKey, TValue>.KeyCollection.Enumerator enumerator)
        where TKey : notnull =>
            TableOf<Dictionary<TKey, TValue>.KeyCollection.Enumerator, TKey, TValue>(ref enumerator, "_dictionary") is { } table
            ? TableMoveNext(ref enumerator, table, "_currentKey", static entry => entry.Key)
            : Machine.Original<bool>();

    public static bool MoveNext<TKey, TValue>(ref Dictionary<TKey, TValue>.ValueCollection.Enumerator enumerator)
        where TKey : notnull =>
            TableOf<Dictionary<TKey, TValue>.ValueCollection.Enumerator, TKey, TValue>(ref enumerator, "_dictionary") is { } table
            ? TableMoveNext(ref enumerator, table, "_currentValue", static entry => entry.Value)
            : Machine.Original<bool>();

    public static bool MoveNext<T>(ref HashSet<T>.Enumerator enumerator) =>
        TableOf<HashSet<T>.Enumerator, T, bool>(ref enumerator, "_hashSet") is { } table
        ? TableMoveNext(ref enumerator, table, "_current", static entry => entry.Key)
        : Machine.Original<bool>();

    public static void CopyTo<TKey, TValue>(Dictionary<TKey, TValue> pairs, KeyValuePair<TKey, TValue>[] array, int start)
        where TKey : notnull => Copy(pairs, array, start);

    public static void CopyTo<TKey, TValue>(Dictionary<TKey, TValue>.KeyCollection keys, TKey[] array, int start)
        where TKey : notnull => Copy(keys, array, start);

    public static void CopyTo<TKey, TValue>(Dictionary<TKey, TValue>.ValueCollection values, TValue[] array, int start)
        where TKey : notnull => Copy(values, array, start);

    private static void Copy<T>(IEnumerable<T> items, T[] array, int start) => Queries.ToArray(items).CopyTo(array, start);

    private static void Begin<TEnumerator, TKey, TValue>(ref TEnumerator enumerator, object owner)
    {
        if (Machine.Attached<KeyTable<TKey, TValue>>(owner) is { } table)
        {
            Machine.Field<TEnumerator, int>(ref enumerator, "_version") = table.Version;
        }
    }

    private static KeyTable<TKey, TValue>? TableOf<TEnumerator, TKey, TValue>(ref TEnumerator enumerator, string owner) =>
        Machine.Attached<KeyTable<TKey, TValue>>(Machine.Field<TEnumerator, object>(ref enumerator, owner));

    /// <summary>Its name lets it pause, as an enumerator's does.</summary>
    private static bool TableMoveNext<TEnumerator, TKey, TValue, T>(
        ref TEnumerator enumerator, KeyTable<TKey, TValue> table, string current, Func<KeyTable<TKey, TValue>.Entry, T> shown)
    {
        var version = Machine.Field<TEnumerator, int>(ref enumerator, "_version");
        if (!table.MoveNext(ref Machine.Field<TEnumerator, int>(ref enumerator, "_index"), version, out var entry))
        {
            return false;
        }

        Machine.Field<TEnumerator, T>(ref enumerator, current) = shown(entry);
        return true;
    }
}
