using System.Runtime.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>Gradients of a graph's nodes at one design, in reverse mode. For one thread.</summary>
internal sealed class Adjoints(Graph graph)
{
    /// <summary>Nodes are passed over in stretches of 64 that hold no adjoint, so a row of a few variables costs a few steps.</summary>
    private const int StretchShift = 6;

    private readonly double[] adjoints = new double[graph.Nodes.Length];
    private readonly bool[] isStretchUsed = new bool[(graph.Nodes.Length >> StretchShift) + 1];

    /// <summary>The adjoints of the outputs of the block that comes next.</summary>
    private double[]? ofOutputs;

    public double[] Values { get; } = new double[graph.Nodes.Length];

    public BlockMemory Memory { get; } = new(graph.Blocks.Length);

    /// <summary>About how many nodes all its gradients have passed.</summary>
    public long WorkDone { get; private set; }

    public void MoveTo(ReadOnlySpan<double> design) => graph.Evaluate(design, Values, Memory);

    /// <summary>Adds a multiple of a node to the sum whose gradient is taken next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Seed(int node, double weight)
    {
        adjoints[node] += weight;
        isStretchUsed[node >> StretchShift] = true;
    }

    /// <summary>Writes the derivative of that sum along each input, and starts a new sum.</summary>
    [MethodImpl(Jit.Kernel)]
    public void TakeGradient(Span<double> gradient)
    {
        var (nodes, values, inputs) = (graph.Nodes, Values, graph.Inputs);
        for (var stretch = isStretchUsed.Length; (stretch = isStretchUsed.AsSpan(0, stretch).LastIndexOf(true)) >= 0;)
        {
            var first = Math.Max(stretch << StretchShift, inputs);
            for (var i = Math.Min((stretch + 1) << StretchShift, nodes.Length) - 1; i >= first; i--)
            {
                // Skipping a zero also keeps an infinite slope in an unused branch from becoming NaN.
                if (adjoints[i] is not 0 and var adjoint)
                {
                    adjoints[i] = 0;
                    PassBack(nodes[i], i, adjoint, values);
                }
            }

            isStretchUsed[stretch] = false;
            WorkDone += 1 << StretchShift;
        }

        adjoints.AsSpan(0, inputs).CopyTo(gradient);
        adjoints.AsSpan(0, inputs).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PassBack(in Node node, int number, double adjoint, double[] values)
    {
        if (node.Op is Op.Select or Op.Lookup)
        {
            if (graph.Chosen(node, values) is >= 0 and var chosen)
            {
                Seed(chosen, adjoint);
            }
        }
        else if (node.Op >= Op.Block)
        {
            PassThrough(node, number, adjoint);
        }
        else if (node.Op != Op.Constant)
        {
            var (alongA, alongB) = node.Slopes(values[node.A], node.B < 0 ? 0 : values[node.B], values[number]);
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

    private void PassThrough(in Node node, int number, double adjoint)
    {
        if (node.Op == Op.Output)
        {
            ofOutputs ??= new double[graph.Blocks[graph.Nodes[node.A].A].Outputs];
            ofOutputs[number - node.A - 1] = adjoint;
            Seed(node.A, 1);
            return;
        }

        var gradient = ofOutputs is null ? null : Memory.Slopes[node.A]?.Reverse(ofOutputs);
        var inputs = graph.ListOf(node);
        for (var k = 0; k < gradient?.Length; k++)
        {
            Seed(inputs[k], gradient[k]);
        }

        ofOutputs = null;
        WorkDone += graph.Blocks[node.A].ReverseWork;
    }
}
