using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DslOpt.Analysis;

/// <summary>Where the lower triangle of a sparse matrix has entries, the diagonal first, and the order in which to factor it.</summary>
internal sealed record SymmetricPattern(int Size, int[] Rows, int[] Columns, LdlPattern Ordered);

/// <summary>Numbers the places below a diagonal as they are first asked for.</summary>
internal sealed class SymmetricPlaces(int size)
{
    /// <summary>A row's places are searched one by one, which stays in the cache, until it has so many.</summary>
    private const int LongestChain = 64;

    /// <summary>Each design of a run has the same pattern, and ordering it costs more than factoring.</summary>
    private static SymmetricPattern? last;

    // Each is one more than the number of a place, so that 0 ends a chain.
    private readonly int[] newestOfRow = new int[size];
    private readonly List<int> earlierOfRow = [];
    private readonly Dictionary<(int Row, int Column), int> crowded = [];

    public List<int> Rows { get; } = [];

    public List<int> Columns { get; } = [];

    /// <summary>An entry and its mirror have one number.</summary>
    [MethodImpl(Jit.Kernel)]
    public int NumberOf(int first, int second)
    {
        var (row, column, length) = (Math.Max(first, second), Math.Min(first, second), 0);
        for (var next = newestOfRow[row]; next > 0; next = earlierOfRow[next - 1], length++)
        {
            if (Columns[next - 1] == column)
            {
                return next - 1;
            }
        }

        if (length == LongestChain && !crowded.TryAdd((row, column), Rows.Count))
        {
            return crowded[(row, column)];
        }

        Rows.Add(row);
        Columns.Add(column);
        earlierOfRow.Add(newestOfRow[row]);
        newestOfRow[row] = length == LongestChain ? newestOfRow[row] : Rows.Count;
        return Rows.Count - 1;
    }

    public SymmetricPattern Pattern()
    {
        if (last is { } known && known.Size == size && known.Rows.AsSpan(size).SequenceEqual(CollectionsMarshal.AsSpan(Rows))
            && known.Columns.AsSpan(size).SequenceEqual(CollectionsMarshal.AsSpan(Columns)))
        {
            return known;
        }

        int[] rows = [.. Enumerable.Range(0, size), .. Rows], columns = [.. Enumerable.Range(0, size), .. Columns];
        var ordered = LdlPattern.Of(size, rows, columns);
        return last =
            new(size, rows, columns, ordered ?? throw new InvalidOperationException("The matrix's factors would not fit in memory."));
    }
}
