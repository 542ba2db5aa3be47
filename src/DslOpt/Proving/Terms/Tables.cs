using DslOpt.Graphs;

namespace DslOpt.Proving;

/// <summary>
/// The values, level by level, of the nodes that follow from one discrete slot alone. A slot that picks a row or a category says nothing
/// by its size, so a relaxation in that slot is loose, while one in a share for each of its levels is exact.
/// </summary>
internal sealed class Tables
{
    private const int NoSlot = -1, SeveralSlots = -2;

    /// <summary>A slot with two levels is a share itself.</summary>
    private const int FewestLevels = 3;

    // Every level is a column of the relaxation, and every level of every node takes a double.
    private const int MostLevels = 400;
    private const int MostLevelsInAll = 20_000;
    private const int MostValues = 8_000_000;

    private readonly Graph graph;
    private readonly int[] soleSlots;
    private readonly double[]?[] values;

    /// <param name="graph">The graph.</param>
    /// <param name="slots">The columns of its inputs.</param>
    public Tables(Graph graph, List<Column> slots)
    {
        this.graph = graph;
        soleSlots = new int[graph.Nodes.Length];
        values = new double[graph.Nodes.Length][];
        var picks = new bool[graph.Inputs];
        var dependants = new int[graph.Inputs];
        for (var i = 0; i < soleSlots.Length; i++)
        {
            soleSlots[i] = i < graph.Inputs ? i : SoleSlotOf(graph.Nodes[i]);
            if (soleSlots[i] >= 0)
            {
                dependants[soleSlots[i]]++;
            }

            if (PickerOf(i) is >= 0 and var picker)
            {
                picks[picker] = true;
            }
        }

        ListLevels(slots, picks, dependants);
        for (var i = graph.Inputs; i < soleSlots.Length; i++)
        {
            if (soleSlots[i] >= 0 && values[soleSlots[i]] is { } levels)
            {
                values[i] = Tabulate(graph.Nodes[i], levels.Length);
            }
        }
    }

    /// <summary>Null unless the node follows from one tabulated slot. A slot's own table holds its levels.</summary>
    public double[]? Of(int node) => values[node];

    public int SlotOf(int node) => soleSlots[node];

    private static int Joined(int first, int second) =>
        first == NoSlot ? second : second == NoSlot || second == first ? first : SeveralSlots;

    private int SoleSlotOf(Node node)
    {
        var slot = NoSlot;
        for (var k = 0; k < node.Arity; k++)
        {
            slot = Joined(slot, soleSlots[k == 0 ? node.A : k == 1 ? node.B : node.C]);
        }

        for (var k = 0; node.Op == Op.Lookup && k < node.C; k++)
        {
            slot = Joined(slot, soleSlots[graph.Entries[node.B + k]]);
        }

        return slot;
    }

    /// <summary>The slot that the node uses as an index, or tests for one value. Negative if there is none.</summary>
    private int PickerOf(int index) => graph.Nodes[index] switch
    {
        { Op: Op.Lookup } lookup => soleSlots[lookup.A],
        { Op: Op.Equal } test when test.A != test.B => soleSlots[index],
        _ => NoSlot,
    };

    private void ListLevels(List<Column> slots, bool[] picks, int[] dependants)
    {
        var (levelsLeft, valuesLeft) = (MostLevelsInAll, (long)MostValues);
        for (var slot = 0; slot < picks.Length; slot++)
        {
            if (!picks[slot] || slots[slot].Grid is not { Count: >= FewestLevels and <= MostLevels } grid)
            {
                continue;
            }

            levelsLeft -= (int)grid.Count;
            valuesLeft -= (long)grid.Count * dependants[slot];
            if (levelsLeft < 0 || valuesLeft < 0)
            {
                return;
            }

            values[slot] = grid.AllValues();
        }
    }

    private double[] Tabulate(Node node, int levels)
    {
        var table = new double[levels];
        for (var level = 0; level < levels; level++)
        {
            var first = At(node.A, level);
            table[level] = node.Op switch
            {
                Op.Select => At(first != 0 ? node.B : node.C, level),
                Op.Lookup => first >= 0 && first < node.C ? At(graph.Entries[node.B + (int)first], level) : double.NaN,
                _ => node.Apply(first, node.B < 0 ? 0 : At(node.B, level)),
            };
        }

        return table;
    }

    /// <summary>The builder folds what depends on no slot, so a node without a table is a constant.</summary>
    private double At(int node, int level) => values[node] is { } table ? table[level] : graph.Constants[graph.Nodes[node].A];
}
