using System.Numerics;

namespace DslOpt.Annealing;

/// <summary>
/// For two equalities, a slot that is in just these two, as in a plan of transports. Each row has a small table of its own, so that a
/// look-up reads one place in memory. Of two slots that want the same place one is lost, which only costs a short cut.
/// </summary>
internal sealed class Crossings
{
    private readonly (int Row, int Slot)[][] tables;

    public Crossings(int rows, List<(int Row, int Other, int Slot)> all)
    {
        var (counts, none) = (new int[rows], new[] { (-1, -1) });
        all.ForEach(crossing => counts[crossing.Row]++);
        tables = Array.ConvertAll(counts, count => count == 0 ? none : [.. Enumerable.Repeat(none[0], SizeFor(count))]);
        foreach (var (row, other, slot) in all)
        {
            tables[row][other & (tables[row].Length - 1)] = (other, slot);
        }
    }

    /// <returns>-1 if there is none.</returns>
    public int Of(int row, int other) => tables[row][other & (tables[row].Length - 1)] is var entry && entry.Row == other ? entry.Slot : -1;

    /// <summary>Rows of one member have consecutive numbers and never clash. The spare room is for the others.</summary>
    private static int SizeFor(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)(count + (count / 2) + 8));
}
