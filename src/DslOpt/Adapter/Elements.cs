using System.Collections;
using System.ComponentModel;
using System.Globalization;

namespace DslOpt.CompilerServices;

/// <summary>Walks arrays of any rank and nested collections for generated code, the last index running fastest.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Elements
{
    /// <summary>What lies <paramref name="depth"/> collections deep. A null collection is empty.</summary>
    public static IEnumerable<object?> Of(object? collection, int depth) => depth == 0
        ? [collection]
        : ((IEnumerable?)collection ?? Array.Empty<object>()).Cast<object?>().SelectMany(item => Of(item, depth - 1));

    /// <summary>The number of those.</summary>
    public static int Count(object? collection, int depth) =>
        depth == 1 && collection is ICollection flat ? flat.Count : Of(collection, depth).Count();

    /// <summary>Those as doubles; a bool is 1 or 0.</summary>
    public static double[] Numbers(object? collection, int depth) =>
        [.. Of(collection, depth).Select(number => Convert.ToDouble(number, CultureInfo.InvariantCulture))];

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

    /// <summary>Each element's indices, as C# writes them.</summary>
    internal static IEnumerable<string> IndicesOf(object? collection, int depth)
    {
        if (depth == 0)
        {
            return [""];
        }

        return Of(collection, 1)
            .SelectMany((item, place) => IndicesOf(item, depth - 1).Select(inner => $"[{IndexAt(collection, place)}]{inner}"));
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
