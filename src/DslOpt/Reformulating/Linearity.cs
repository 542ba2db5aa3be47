using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Reformulating;

/// <summary>Takes the sums and the extremes of a graph apart.</summary>
internal sealed class Linearity(Graph graph, Grain grain)
{
    /// <summary>
    /// A linear node as a constant and multiples of one or two operands, of which the second may be -1. Null for any other.
    /// </summary>
    public (double Constant, int First, double FirstFactor, int Second, double SecondFactor)? TermsOf(int number)
    {
        var node = graph.Nodes[number];
        return node.Op switch
        {
            Op.Add => (0, node.A, 1, node.B, 1),
            Op.Subtract => (0, node.A, 1, node.B, -1),
            Op.Negate => (0, node.A, -1, -1, 0),
            Op.Not => (1, node.A, -1, -1, 0),
            Op.Multiply when IsFinite(node.A, out var factor) => (0, node.B, factor, -1, 0),
            Op.Multiply when IsFinite(node.B, out var factor) => (0, node.A, factor, -1, 0),
            Op.Divide when IsFinite(node.B, out var divisor) && divisor != 0 => (0, node.A, 1 / divisor, -1, 0),
            Op.Single => (0, node.A, 1, -1, 0),
            Op.Wrap when grain.IsEndless(node.A) || grain[node.A].Abs().High <= int.MaxValue => (0, node.A, 1, -1, 0),
            Op.Select when IsFinite(node.B, out var on) && IsFinite(node.C, out var off) => (off, node.A, Affine.Plus(on, -off), -1, 0),
            _ => null,
        };
    }

    /// <summary>Writes a node out as a constant and multiples of the nodes below it that are not linear or may not be opened.</summary>
    public double Flatten(int root, Func<int, bool> mayOpen, Action<int, double> add)
    {
        var constant = 0.0;
        var open = new Stack<(int Node, double Factor)>([(root, 1)]);
        while (open.TryPop(out var next))
        {
            if (graph.IsConstant(next.Node, out var value))
            {
                constant = Affine.Plus(constant, next.Factor * value);
            }
            else if ((next.Node == root || mayOpen(next.Node)) && TermsOf(next.Node) is { } terms)
            {
                constant = Affine.Plus(constant, next.Factor * terms.Constant);
                if (terms.Second >= 0)
                {
                    open.Push((terms.Second, next.Factor * terms.SecondFactor));
                }

                open.Push((terms.First, next.Factor * terms.FirstFactor));
            }
            else
            {
                add(next.Node, next.Factor);
            }
        }

        return constant;
    }

    /// <summary>The operands of a nest of one operation, such as Min, And or a product.</summary>
    public List<int> Nested(int root, Func<int, bool> mayOpen)
    {
        var (kind, operands) = (graph.Nodes[root], new List<int>());
        var open = new Stack<int>([root]);
        while (open.TryPop(out var next))
        {
            var node = graph.Nodes[next];
            if (next == root || (node.Op == kind.Op && node.Function == kind.Function && mayOpen(next)))
            {
                open.Push(node.B);
                open.Push(node.A);
            }
            else
            {
                operands.Add(next);
            }
        }

        return operands;
    }

    /// <summary>1 for a rounding that is a floor within the node's range, -1 for a ceiling, else 0.</summary>
    public int RoundingOf(Node call) => call.Function switch
    {
        MathFunction.Floor => 1,
        MathFunction.Ceiling => -1,
        MathFunction.Truncate => grain[call.A].Low >= 0 ? 1 : grain[call.A].High <= 0 ? -1 : 0,
        _ => 0,
    };

    private bool IsFinite(int node, out double value) => graph.IsConstant(node, out value) && double.IsFinite(value);
}
