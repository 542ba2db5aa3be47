using System.Collections;
using System.ComponentModel;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace DslOpt.CompilerServices;

/// <summary>Walks arrays of any rank, dictionaries and nested collections for generated code, the last index running fastest.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Elements
{
    /// <summary>What lies <paramref name="depth"/> collections deep. A null collection is empty.</summary>
    public static IEnumerable<object?> Of(object? collection, int depth) => depth == 0
        ? [collection]
        : ((collection as IDictionary)?.Values ?? (IEnumerable?)collection ?? Array.Empty<object>()).Cast<object?>().SelectMany(
            item => Of(item, depth - 1));

    /// <summary>The number of those.</summary>
    public static int Count(object? collection, int depth) =>
        depth == 1 && collection is ICollection flat ? flat.Count : Of(collection, depth).Count();

    /// <summary>Those as doubles; a bool is 1 or 0. Quantities need <paramref name="numberOf"/>.</summary>
    public static double[] Numbers(object? collection, int depth, Func<object?, double>? numberOf = null) =>
        [.. Of(collection, depth).Select(numberOf ?? (number => Convert.ToDouble(number, CultureInfo.InvariantCulture)))];

    /// <summary>The values that <paramref name="dictionary"/>, which is called <paramref name="name"/>, has for another's keys.</summary>
    /// <exception cref="ArgumentException">It lacks one.</exception>
    public static IEnumerable<object?> InOrderOf(object? keys, object? dictionary, string name) =>
        from object key in ((IDictionary?)keys)?.Keys ?? Array.Empty<object>()
        select dictionary is IDictionary values && values.Contains(key)
            ? values[key]
            : throw new ArgumentException($"{name} has no entry for {Convert.ToString(key, CultureInfo.InvariantCulture)}; add one.");

    /// <summary>The same, where it may have no other keys.</summary>
    /// <exception cref="ArgumentException">It has other keys.</exception>
    public static IEnumerable<object?> AllInOrderOf(object? limits, object? dictionary, string name)
    {
        _ = InOrderOf(dictionary, limits, $"The dictionary of the limits of {name}").LastOrDefault();
        return InOrderOf(limits, dictionary, name);
    }

    /// <summary>A catalogue as a list.</summary>
    public static IReadOnlyList<T> Listed<T>(IEnumerable<T> rows) => rows as IReadOnlyList<T> ?? [.. rows];

    /// <summary>The index of the row itself, else of the first equal one, else NaN.</summary>
    public static double IndexOf<T>(IReadOnlyList<T> rows, object? row)
    {
        var equal = double.NaN;
        for (var index = 0; index < rows.Count; index++)
        {
            if (ReferenceEquals(rows[index], row))
            {
                return index;
            }

            equal = double.IsNaN(equal) && Equals(rows[index], row) ? index : equal;
        }

        return equal;
    }

    /// <summary>Each element's indices as C# writes them, or its keys, or the name that it comes with.</summary>
    public static IEnumerable<string> IndicesOf(object? collection, int depth)
    {
        if (depth == 0)
        {
            return [""];
        }

        var keys =
            (collection as IDictionary)?.Keys.Cast<object>().Select(key => Convert.ToString(key, CultureInfo.InvariantCulture)).ToList();
        return Of(collection, 1).SelectMany((item, place) =>
        {
            var index = keys?[place] ?? (depth == 1 && item is ITuple named ? named[0] as string : null) ?? IndexAt(collection, place);
            return IndicesOf(item, depth - 1).Select(inner => $"[{index}]{inner}");
        });
    }

    private static string IndexAt(object? collection, int place)
    {
        var indices = new int[(collection as Array)?.Rank ?? 1];
        for (var dimension = indices.Length - 1; dimension > 0; dimension--)
        {
            (place, indices[dimension]) = Math.DivRem(place, ((Array)collection!).GetLength(dimension));
        }

        indices[0] = place;
        return string.Join(',', indices);
    }
}
