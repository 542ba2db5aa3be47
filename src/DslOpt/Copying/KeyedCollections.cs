using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace DslOpt.Copying;

/// <summary>The framework's hash tables, which lose their keys when those are replaced by copies.</summary>
internal static class KeyedCollections
{
    private static readonly string[] Refillable =
        ["Dictionary`2", "HashSet`1", "ConcurrentDictionary`2", "OrderedDictionary`2", "Hashtable"];
    private static readonly string[] Fixed =
        ["ImmutableDictionary`2", "ImmutableHashSet`1", "FrozenDictionary`2", "FrozenSet`1", "Lookup`2"];

    public static bool CanRefill(object value) => KindOf(value) is { } kind && Refillable.Contains(kind.Name);

    public static bool HasKeyAmong(object value, HashSet<object> copied)
    {
        if (KindOf(value) is not { } kind || (kind.GenericTypeArguments is [var key, ..] && !MayBeCopied(key)))
        {
            return false;
        }

        // A lookup shows its keys only through generic types, so any key that could be a copy is taken for one.
        var keys = value is IDictionary table ? table.Keys : (IEnumerable)value;
        return kind.Name == "Lookup`2" || keys.Cast<object>().Any(found => found is ValueType || copied.Contains(found));
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = TypeLayout.Kept)]
    public static void Refill(object collection)
    {
        if (collection is IDictionary table)
        {
            var entries = table.Keys.Cast<object>().Zip(table.Values.Cast<object?>()).ToList();
            table.Clear();
            entries.ForEach(entry => table[entry.First] = entry.Second);
            return;
        }

        var set = KindOf(collection)!;
        var items = ((IEnumerable)collection).Cast<object?>().ToList();
        set.GetMethod(nameof(HashSet<>.Clear))!.Invoke(collection, null);
        var add = set.GetMethod(nameof(HashSet<>.Add))!;
        items.ForEach(item => add.Invoke(collection, [item]));
    }

    private static bool MayBeCopied(Type key) =>
        key == typeof(object) || (key.IsValueType ? TypeLayout.Of(key).HasReferences : key != typeof(string));

    private static Type? KindOf(object value)
    {
        for (var type = value is IEnumerable and not Array ? value.GetType() : null; type is not null; type = type.BaseType)
        {
            if (TypeLayout.IsOfFramework(type) && (Refillable.Contains(type.Name) || Fixed.Contains(type.Name)))
            {
                return type;
            }
        }

        return null;
    }
}
