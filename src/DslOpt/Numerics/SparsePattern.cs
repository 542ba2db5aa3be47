using System.Runtime.CompilerServices;

namespace DslOpt;

/// <summary>Where a sparse matrix has entries, line by line. A line is a row or a column, as its owner says.</summary>
internal sealed class SparsePattern(int[] starts, int[] indices)
{
    /// <summary>Where each line begins in <see cref="Indices"/>, and then their length.</summary>
    public int[] Starts => starts;

    public int[] Indices => indices;

    public int Lines => starts.Length - 1;

    public ReadOnlySpan<int> this[int line] => indices.AsSpan(starts[line], starts[line + 1] - starts[line]);

    /// <summary>Gathers entries that come in any order, and may repeat.</summary>
    /// <param name="lines">The number of lines.</param>
    /// <param name="width">A bound on the indices.</param>
    /// <param name="lineOf">Each entry's line.</param>
    /// <param name="indexOf">Each entry's index within its line.</param>
    /// <param name="places">Receives each entry's place in <see cref="Indices"/>.</param>
    [MethodImpl(Jit.Kernel)]
    public static SparsePattern Of(int lines, int width, ReadOnlySpan<int> lineOf, ReadOnlySpan<int> indexOf, out int[] places)
    {
        var starts = new int[lines + 1];
        foreach (var line in lineOf)
        {
            starts[line]++;
        }

        for (var line = 0; line < lines; line++)
        {
            starts[line + 1] += starts[line];
        }

        var sorted = new int[lineOf.Length];
        for (var entry = lineOf.Length - 1; entry >= 0; entry--)
        {
            sorted[--starts[lineOf[entry]]] = entry;
        }

        // The distinct indices overwrite the sorted entries, behind the place that is being read.
        places = new int[lineOf.Length];
        var latest = new int[width];
        Array.Fill(latest, -1);
        var count = 0;
        for (int line = 0, from = 0; line < lines; line++)
        {
            var first = starts[line] = count;
            for (; from < starts[line + 1]; from++)
            {
                var entry = sorted[from];
                var index = indexOf[entry];
                if (latest[index] < first)
                {
                    latest[index] = count;
                    sorted[count++] = index;
                }

                places[entry] = latest[index];
            }
        }

        starts[lines] = count;
        return new SparsePattern(starts, count == sorted.Length ? sorted : sorted[..count]);
    }

    /// <summary>The neighbours of each node, from the entries of one triangle of a symmetric matrix. None may repeat.</summary>
    [MethodImpl(Jit.Kernel)]
    public static SparsePattern Neighbours(int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        var starts = new int[size + 1];
        for (var entry = 0; entry < rows.Length; entry++)
        {
            var count = rows[entry] == columns[entry] ? 0 : 1;
            starts[rows[entry]] += count;
            starts[columns[entry]] += count;
        }

        for (var node = 0; node < size; node++)
        {
            starts[node + 1] += starts[node];
        }

        var indices = new int[starts[size]];
        for (var entry = 0; entry < rows.Length; entry++)
        {
            if (rows[entry] != columns[entry])
            {
                indices[--starts[rows[entry]]] = columns[entry];
                indices[--starts[columns[entry]]] = rows[entry];
            }
        }

        return new SparsePattern(starts, indices);
    }
}
