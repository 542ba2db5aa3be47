using DslOpt.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>A node that is a constant plus positive multiples of squares, or the square root of that.</summary>
/// <param name="Nodes">What is squared.</param>
/// <param name="Scales">The factor on each before it is squared.</param>
/// <param name="IsRoot">The node is the square root of the sum.</param>
internal sealed record SquareTerms(int[] Nodes, double[] Scales, bool IsRoot)
{
    /// <returns>Null if it has another form.</returns>
    public static SquareTerms? Of(Graph graph, int top, double sign)
    {
        var isRoot = graph.Nodes[top] is { Op: Op.Call, Function: MathFunction.Sqrt } && sign > 0;
        var (nodes, scales) = (new List<int>(), new List<double>());

        // Sums may share their parts, so each node is met once, after all that use it.
        var factors = new double[top + 1];
        factors[isRoot ? graph.Nodes[top].A : top] = sign;
        for (var i = top; i >= 0; i--)
        {
            var factor = factors[i];
            if (factor == 0 || PassesOn(graph, graph.Nodes[i], factor, factors))
            {
                continue;
            }

            if (Squared(graph, graph.Nodes[i]) is not var (node, own) || !(factor * own > 0))
            {
                return null;
            }

            nodes.Add(node);
            scales.Add(Math.Sqrt(factor * own));
        }

        return new([.. nodes], [.. scales], isRoot);
    }

    /// <returns>Whether the node is linear in its operands, which then have its factor.</returns>
    private static bool PassesOn(Graph graph, Node node, double factor, double[] factors)
    {
        switch (node.Op)
        {
            case Op.Constant:
                return true;
            case Op.Add or Op.Subtract:
                factors[node.A] += factor;
                factors[node.B] += node.Op == Op.Add ? factor : -factor;
                return true;
            case Op.Negate:
                factors[node.A] -= factor;
                return true;
            default:
                if (Multiple(graph, node) is not var (operand, by))
                {
                    return false;
                }

                factors[operand] += factor * by;
                return true;
        }
    }

    private static (int Node, double Factor)? Multiple(Graph graph, Node node) => node.Op switch
    {
        Op.Multiply when graph.IsConstant(node.A, out var by) => (node.B, by),
        Op.Multiply when graph.IsConstant(node.B, out var by) => (node.A, by),
        Op.Divide when graph.IsConstant(node.B, out var by) => (node.A, 1 / by),
        _ => null,
    };

    /// <summary>C# computes weight * error * error from the left, so that is no square in the graph.</summary>
    private static (int Node, double Factor)? Squared(Graph graph, Node node) => node.Op switch
    {
        Op.Square => (node.A, 1),
        Op.Multiply when Multiple(graph, graph.Nodes[node.B]) is { } scaled && scaled.Node == node.A => scaled,
        _ => null,
    };
}
