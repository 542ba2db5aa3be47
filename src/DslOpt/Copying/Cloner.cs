using System.Runtime.CompilerServices;

namespace DslOpt.Copying;

/// <summary>Copies the objects that an instance must own, and makes the copies refer to each other as the originals do.</summary>
internal sealed class Cloner(Ownership ownership, Dictionary<object, object> copies)
{
    public void Run(object instance, object original)
    {
        copies[original] = copies[instance] = instance;
        var objects = ownership.Owned.Where(value => value != instance && value is not Delegate).ToList();
        foreach (var value in objects)
        {
            copies[value] = ownership.SelfCopying.Contains(value) ? ((ICloneable)value).Clone() : MemberwiseClone(value);
        }

        Redirect(instance, instance);
        objects.ForEach(value => Redirect(value, copies[value]));

        // Keys may hash what they hold, so this comes last.
        foreach (var table in objects.Where(value => KeyedCollections.HasKeyAmong(value, ownership.Owned)))
        {
            KeyedCollections.Refill(copies[table]);
        }

        objects.ForEach(value => copies[copies[value]] = copies[value]);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object MemberwiseClone(object original);

    private object Map(object value)
    {
        if (copies.TryGetValue(value, out var copy))
        {
            return copy;
        }

        return value is Delegate function && ownership.Owned.Contains(value) ? copies[value] = Delegates.Rebind(function, Map) : value;
    }

    /// <returns>What should stand in place of a value, or null if it can stay.</returns>
    private object? Replacement(object? value, Type declared)
    {
        if (value is null)
        {
            return null;
        }

        // A struct arrives in a box of its own, which can be changed.
        if (declared.IsValueType)
        {
            return Redirect(value, value) ? value : null;
        }

        return Map(value) is var copy && copy != value ? copy : null;
    }

    /// <returns>Whether anything changed.</returns>
    private bool Redirect(object source, object copy)
    {
        var layout = TypeLayout.Of(source);
        if (!layout.HasReferences || !layout.Type.IsInstanceOfType(copy))
        {
            return false;
        }

        if (copy is Array array)
        {
            RedirectElements(array);
            return true;
        }

        var hasChanged = false;
        foreach (var field in layout.References)
        {
            var value = field.GetValue(source);
            if (!IsCopiedByOwner(source, value, field.GetValue(copy)) && Replacement(value, field.FieldType) is { } replacement)
            {
                field.SetValue(copy, replacement);
                hasChanged = true;
            }
        }

        return hasChanged;
    }

    /// <summary>
    /// A class's own Clone may be shallow and knows nothing of aliases, so it has the last word only where it can do more.
    /// </summary>
    private bool IsCopiedByOwner(object owner, object? value, object? cloned) =>
        ownership.SelfCopying.Contains(owner) && value is not null && cloned != value && ownership.HoldsUncopyable(value, owner);

    private void RedirectElements(Array array)
    {
        var element = array.GetType().GetElementType()!;
        var index = new int[array.Rank];
        for (long position = 0; position < array.LongLength; position++)
        {
            var rest = position;
            for (var rank = array.Rank - 1; rank >= 0; rank--)
            {
                (rest, var offset) = Math.DivRem(rest, array.GetLength(rank));
                index[rank] = array.GetLowerBound(rank) + (int)offset;
            }

            if (Replacement(array.GetValue(index), element) is { } replacement)
            {
                array.SetValue(replacement, index);
            }
        }
    }
}
