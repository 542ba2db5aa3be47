using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace DslOpt.CompilerServices;

/// <summary>Copies an instance's arrays and collections. Two members that held the same object still do.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class StateCopier
{
    private Dictionary<object, object>? copies;

    internal StateCopier()
    {
    }

    /// <summary>Copies an array, with the arrays inside it, or an <see cref="ICloneable"/>.</summary>
    [return: NotNullIfNotNull(nameof(original))]
    public T? Copy<T>(T? original)
        where T : class => Copy(original, static value => (T)((ICloneable)value).Clone());

    /// <summary>Copies <paramref name="original"/> with <paramref name="copy"/>, unless that was done before.</summary>
    [return: NotNullIfNotNull(nameof(original))]
    public T? Copy<T>(T? original, Func<T, T> copy)
        where T : class
    {
        if (original is null)
        {
            return null;
        }

        copies ??= new(ReferenceEqualityComparer.Instance);
        if (!copies.TryGetValue(original, out var known))
        {
            copies[original] = known = copy(original);
            if (known is Array[] rows)
            {
                for (var i = 0; i < rows.Length; i++)
                {
                    rows[i] = Copy(rows[i]);
                }
            }
        }

        return (T)known;
    }

    /// <summary>The first copy of a caller's instance, from which all others are made.</summary>
    internal static IProblem TemplateOf(IProblem design, out Action<ModelBuilder>? noteSharing)
    {
        noteSharing = null;
        return CopyOf(design);
    }

    internal static IProblem CopyOf(IProblem design)
    {
        var copy = design.ShallowCopy();
        copy.Detach(new StateCopier());
        return copy;
    }
}
