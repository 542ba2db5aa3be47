using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Proving;

// Slots that pick a row or a category get a column for each level, in which every function of one such slot is linear.
internal sealed partial class TermBuilder
{
    private readonly Tables tables;

    /// <summary>Whether the node is read from its table, so that nothing below it needs a column.</summary>
    private bool IsTabulated(int node) => isCurved[node] && tables.Of(node) is { } table && Array.TrueForAll(table, double.IsFinite);

    /// <summary>Whether the node is a look-up whose index follows from one slot's level, and is always within the entries.</summary>
    private bool IsPick(Node node) =>
        node.Op == Op.Lookup && tables.Of(node.A) is { } places && Array.TrueForAll(places, place => place >= 0 && place < node.C);

    private Form FromTable(int node)
    {
        var table = tables.Of(node)!;
        var levels = LevelsOf(tables.SlotOf(node));

        // A table that differs at one level only, as a test for one value does, needs no column of its own.
        var usual = table[0] == table[1] ? table[0] : table[2];
        var odd = Array.FindIndex(table, value => value != usual);
        if (odd != Array.FindLastIndex(table, value => value != usual))
        {
            return Form.Of(Add(new TableTerm(Columns.Count, levels, table), Array.TrueForAll(table, double.IsInteger)));
        }

        sum.Add(new Weight(usual, 0));
        if (odd >= 0)
        {
            sum.Add(Form.Of(levels[odd]), new Weight(-usual, 0).Plus(new Weight(table[odd], 0)));
        }

        return sum.Take();
    }

    private Form Pick(Node lookup)
    {
        var levels = LevelsOf(tables.SlotOf(lookup.A));
        var entries = Array.ConvertAll(tables.Of(lookup.A)!, place => ColumnOf(graph.Entries[lookup.B + (int)place]));
        return Own(new PickTerm(Columns.Count, levels, entries));
    }

    private int[] LevelsOf(int slot)
    {
        if (Columns[slot].Levels is { } known)
        {
            return known;
        }

        var values = tables.Of(slot)!;
        var levels = new int[values.Length];
        for (var level = 0; level < levels.Length; level++)
        {
            var below = level > 0 ? values[level] - values[level - 1] : double.PositiveInfinity;
            var above = level < levels.Length - 1 ? values[level + 1] - values[level] : double.PositiveInfinity;
            levels[level] = Columns.Count;
            var term = new LevelTerm(Columns.Count, slot, values[level], Math.Min(below, above) / 2);
            Columns.Add(new Column { Definition = term, IsWhole = true, Member = members[current] ?? "" });
        }

        RequireSum(levels, Ones(levels.Length), Interval.Of(1), slot);
        RequireSum([.. levels, slot], [.. values, -1], Interval.Of(0), slot);
        return Columns[slot].Levels = levels;
    }

    /// <summary>No two places of a permutation have the same value, and if all have levels, each value is taken.</summary>
    private void RequireOrders()
    {
        foreach (var (first, _, length) in model.Permutations)
        {
            var places = Columns.GetRange(first, length).FindAll(place => place.Levels is not null);
            for (var value = 0; value < length && places.Count > 1; value++)
            {
                var takers = places.ConvertAll(place => place.Levels![value]).ToArray();
                RequireSum(takers, Ones(takers.Length), new Interval(places.Count == length ? 1 : 0, 1), first);
            }
        }
    }

    private static double[] Ones(int count)
    {
        var ones = new double[count];
        Array.Fill(ones, 1);
        return ones;
    }

    /// <summary>States what a variable meets exactly in every design, but the relaxation would not know.</summary>
    private void RequireSum(int[] columns, double[] weights, Interval allowed, int slot)
    {
        var form = new Form(columns, Array.ConvertAll(weights, weight => new Weight(weight, 0)), default);
        Columns.Add(new Column { Definition = form.Define(Columns.Count), Member = model.Axes[slot].Name });
        Requirements.Add(new(Columns.Count - 1, allowed, null, Columns[^1].Member));
    }
}
