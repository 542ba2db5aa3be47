using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>
/// A norm √(Σ s) has no slope at 0, which is where a sum of norms often has its optimum. So one that is pushed down is written as
/// (Σ s / t + t) / 2, which is smooth, and whose least value over a new variable t > 0 is the norm.
/// </summary>
/// <param name="Node">The root.</param>
/// <param name="Squares">The node of each s, with its factor.</param>
/// <param name="Variable">The variable t.</param>
/// <param name="FirstQuotient">How many quotients s / t the norms before it have.</param>
internal sealed record LiftedNorm(int Node, List<(int Node, double Factor)> Squares, int Variable, int FirstQuotient)
{
    /// <returns>Null unless the node is the root of a sum of squares, with no constant that would keep it from 0.</returns>
    public static List<(int Node, double Factor)>? SquaresOf(Graph graph, Dependence dependence, int number)
    {
        if (graph.Nodes[number] is not { Op: Op.Call, Function: MathFunction.Sqrt } root)
        {
            return null;
        }

        var squares = new List<(int Node, double Factor)>();
        var pending = new Stack<(int Node, double Factor)>([(root.A, 1)]);
        while (pending.TryPop(out var term))
        {
            var part = dependence.Resolve(term.Node);

            // A long sum under a root has a variable of its own, which the quotients do not need.
            if (dependence[part] == Role.Linear || (part == root.A && dependence[part] == Role.Variable && graph.Nodes[part].Op == Op.Add))
            {
                var (first, second) = dependence.TermsOf(graph.Nodes[part]);
                pending.Push((first.Node, term.Factor * first.Factor));
                if (second.Node >= 0)
                {
                    pending.Push((second.Node, term.Factor * second.Factor));
                }
            }
            else if (term.Factor * FactorOfSquare(graph, dependence, part) > 0)
            {
                squares.Add((part, term.Factor));
            }
            else if (dependence[part] != Role.Constant || dependence.Values[part] != 0)
            {
                return null;
            }
        }

        return squares;
    }

    /// <summary>The c of c·x², or 0 for anything else.</summary>
    private static double FactorOfSquare(Graph graph, Dependence dependence, int number)
    {
        var node = graph.Nodes[number];
        if (dependence[number] != Role.Element || node.Op is not (Op.Square or Op.Multiply))
        {
            return 0;
        }

        var (left, right) = (AsMultiple(node.A), AsMultiple(node.Op == Op.Square ? node.A : node.B));
        return left.Node == right.Node ? left.Factor * right.Factor : 0;

        (int Node, double Factor) AsMultiple(int part) =>
            dependence[part] == Role.Linear && dependence.TermsOf(graph.Nodes[part]) is (var only, (-1, _)) ? only : (part, 1);
    }
}
