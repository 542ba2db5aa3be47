using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;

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

    /// <summary>Whether it only adds, scales and compares.</summary>
    public bool IsLinear => Array.TrueForAll(nodes, IsStraight);

    /// <summary>Whether it would be linear but for some Abs, Min or Max.</summary>
    public bool HasLinearPieces => Array.Exists(nodes, IsKink) && Array.TrueForAll(nodes, node => IsKink(node) || IsStraight(node));

    public bool IsConstant(int node, out double value)
    {
        var isConstant = nodes[node].Op == Op.Constant;
        value = isConstant ? constants[nodes[node].A] : double.NaN;
        return isConstant;
    }

    /// <summary>The nodes that a node reads, a lookup's entries included.</summary>
    public int[] OperandsOf(int number) => nodes[number] is { Op: Op.Lookup } lookup
        ? [lookup.A, .. entries.AsSpan(lookup.B, lookup.C)]
        : [.. ((ReadOnlySpan<int>)[nodes[number].A, nodes[number].B, nodes[number].C])[..nodes[number].Arity]];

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

    /// <summary>The size of a value or, if it is a sum, of its terms, whose rounding errors stay when they cancel.</summary>
    public double MagnitudeOf(int node, double[] values) =>
        nodes[node].Op is Op.Add or Op.Subtract
            ? Math.Abs(values[nodes[node].A]) + Math.Abs(values[nodes[node].B])
            : Math.Abs(values[node]);

    /// <summary>Whether any of these values is chosen by a test or rounded, so that it may jump. A test for NaN does not count.</summary>
    public bool MayJump(ReadOnlySpan<int> roots)
    {
        var jumps = new bool[nodes.Length];
        for (var i = inputs; i < nodes.Length; i++)
        {
            var node = nodes[i];
            jumps[i] = node.Op switch
            {
                Op.Constant => false,
                Op.Lookup or Op.Wrap => true,
                Op.Select => !IsTestForNaN(node.A) || jumps[node.B] || jumps[node.C],
                Op.Call when node.Function is (>= MathFunction.Floor and <= MathFunction.Round) or MathFunction.Remainder => true,
                _ => jumps[node.A] || (node.B >= 0 && jumps[node.B]),
            };
        }

        var any = false;
        foreach (var root in roots)
        {
            any |= root >= 0 && jumps[root];
        }

        return any;
    }

    public bool IsTestForNaN(int node) => nodes[node].Op == Op.Equal && nodes[node].A == nodes[node].B;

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

    private static bool IsKink(Node node) => node is { Op: Op.Call, Function: MathFunction.Abs or MathFunction.Min or MathFunction.Max };

    private bool IsStraight(Node node) => node.Op switch
    {
        Op.Multiply => IsConstant(node.A, out _) || IsConstant(node.B, out _),
        Op.Divide => IsConstant(node.B, out _),
        _ => node.Op is not (Op.Square or Op.Call or Op.Select or Op.Lookup),
    };
}
