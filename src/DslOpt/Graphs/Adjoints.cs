using System.Runtime.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>Gradients of a graph's nodes at one design, in reverse mode. For one thread.</summary>
internal sealed class Adjoints(Graph graph)
{
    /// <summary>Nodes are passed over in blocks of 64 that hold no adjoint, so a constraint on a few variables costs a few steps.</summary>
    private const int BlockShift = 6;

    private readonly double[] adjoints = new double[graph.Nodes.Length];
    private readonly bool[] isBlockUsed = new bool[(graph.Nodes.Length >> BlockShift) + 1];

    public double[] Values { get; } = new double[graph.Nodes.Length];

    public void MoveTo(ReadOnlySpan<double> design) => graph.Evaluate(design, Values);

    /// <summary>Adds a multiple of a node to the sum whose gradient is taken next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Seed(int node, double weight)
    {
        adjoints[node] += weight;
        isBlockUsed[node >> BlockShift] = true;
    }

    /// <summary>Writes the derivative of that sum along each input, and starts a new sum.</summary>
    [MethodImpl(Jit.Kernel)]
    public void TakeGradient(Span<double> gradient)
    {
        var (nodes, values, inputs) = (graph.Nodes, Values, graph.Inputs);
        for (var block = isBlockUsed.AsSpan().LastIndexOf(true); block >= 0; block = isBlockUsed.AsSpan(0, block).LastIndexOf(true))
        {
            var first = Math.Max(block << BlockShift, inputs);
            for (var i = Math.Min((block + 1) << BlockShift, nodes.Length) - 1; i >= first; i--)
            {
                // Skipping a zero also keeps an infinite slope in an unused branch from becoming NaN.
                if (adjoints[i] is not 0 and var adjoint)
                {
                    adjoints[i] = 0;
                    PassBack(nodes[i], adjoint, values[i], values);
                }
            }

            isBlockUsed[block] = false;
        }

        adjoints.AsSpan(0, inputs).CopyTo(gradient);
        adjoints.AsSpan(0, inputs).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PassBack(in Node node, double adjoint, double value, double[] values)
    {
        if (node.Op is Op.Select or Op.Lookup)
        {
            if (graph.Chosen(node, values) is >= 0 and var chosen)
            {
                Seed(chosen, adjoint);
            }
        }
        else if (node.Op != Op.Constant)
        {
            var (alongA, alongB) = node.Slopes(values[node.A], node.B < 0 ? 0 : values[node.B], value);
            if (alongA != 0)
            {
                Seed(node.A, adjoint * alongA);
            }

            if (alongB != 0 && node.B >= 0)
            {
                Seed(node.B, adjoint * alongB);
            }
        }
    }
}
