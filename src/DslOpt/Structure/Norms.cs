using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>
/// A norm √q has no slope at 0, which is where a sum of norms often has its optimum. So one that is pushed down is written as
/// (q / t + t) / 2, whose least value over a new variable t > 0 is the norm, and which is smooth.
/// </summary>
/// <param name="Node">The root.</param>
/// <param name="Squares">The node q.</param>
/// <param name="Variable">The variable t.</param>
internal readonly record struct LiftedNorm(int Node, int Squares, int Variable);

internal static class Norms
{
    /// <summary>Whether a node is the root of a sum of squares, with no constant that would keep it from 0.</summary>
    public static bool IsNorm(Graph graph, Dependence dependence, int number)
    {
        if (graph.Nodes[number] is not { Op: Op.Call, Function: MathFunction.Sqrt } root)
        {
            return false;
        }

        var pending = new Stack<(int Node, double Factor)>([(root.A, 1)]);
        while (pending.TryPop(out var term))
        {
            var part = dependence.Resolve(term.Node);
            if (dependence[part] == Role.Linear)
            {
                var (first, second) = dependence.TermsOf(graph.Nodes[part]);
                pending.Push((first.Node, term.Factor * first.Factor));
                if (second.Node >= 0)
                {
                    pending.Push((second.Node, term.Factor * second.Factor));
                }
            }
            else if (!(dependence[part] == Role.Constant ? dependence.Values[part] == 0 : term.Factor * FactorOfSquare(part) > 0))
            {
                return false;
            }
        }

        return true;

        // The c of c·x², or 0 for anything else.
        double FactorOfSquare(int part)
        {
            var node = graph.Nodes[part];
            if (dependence[part] != Role.Element || node.Op is not (Op.Square or Op.Multiply))
            {
                return 0;
            }

            var (left, right) = (AsMultiple(node.A), AsMultiple(node.Op == Op.Square ? node.A : node.B));
            return left.Node == right.Node ? left.Factor * right.Factor : 0;
        }

        (int Node, double Factor) AsMultiple(int part) =>
            dependence[part] == Role.Linear && dependence.TermsOf(graph.Nodes[part]) is (var only, (-1, _)) ? only : (part, 1);
    }
}
