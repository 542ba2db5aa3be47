using System.Runtime.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>
/// A flat list of operations, each after its operands and none twice. The first nodes are the design's slots. It never changes,
/// so threads share it and each brings its own values.
/// </summary>
internal sealed class Graph(int inputs, Node[] nodes, double[] constants, int[] entries)
{
    public int Inputs => inputs;

    public Node[] Nodes => nodes;

    public double[] Constants => constants;

    /// <summary>The nodes that lookups choose from.</summary>
    public int[] Entries => entries;

    public bool IsConstant(int node, out double value)
    {
        var isConstant = nodes[node].Op == Op.Constant;
        value = isConstant ? constants[nodes[node].A] : double.NaN;
        return isConstant;
    }

    /// <summary>Writes the value of every node.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Evaluate(ReadOnlySpan<double> design, double[] values)
    {
        var all = nodes;
        design[..inputs].CopyTo(values);
        for (var i = inputs; i < all.Length; i++)
        {
            ref readonly var node = ref all[i];
            values[i] = node.Op switch
            {
                Op.Constant => constants[node.A],
                Op.Add => values[node.A] + values[node.B],
                Op.Subtract => values[node.A] - values[node.B],
                Op.Multiply => values[node.A] * values[node.B],
                Op.Select or Op.Lookup => Chosen(node, values) is >= 0 and var chosen ? values[chosen] : double.NaN,
                _ => node.Apply(values[node.A], node.B < 0 ? 0 : values[node.B]),
            };
        }
    }

    /// <summary>The node whose value a selection or a lookup takes, or -1 if the index is outside the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Chosen(in Node node, double[] values)
    {
        var selector = values[node.A];
        if (node.Op == Op.Select)
        {
            return selector != 0 ? node.B : node.C;
        }

        return selector >= 0 && selector < node.C ? entries[node.B + (int)selector] : -1;
    }
}
