using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Structure;

/// <summary>
/// Finds the sums that hold one node twice with opposite signs, as the step t += k · (outside − t) does. Intervals would grow by 1 + k in
/// each such step, where the value shrinks by 1 − k, unless the two multiples are added first.
/// </summary>
internal static class MergedSums
{
    /// <returns>For each such sum that is used more than once, its terms, with each node once.</returns>
    public static Dictionary<int, (int Node, Interval Factor)[]> In(Graph graph)
    {
        var uses = graph.CountUses();
        var (merged, terms) = (new Dictionary<int, (int, Interval)[]>(), new Dictionary<int, Interval>());
        var open = new Stack<(int Node, Interval Factor)>();
        for (var root = graph.Inputs; root < uses.Length; root++)
        {
            if (uses[root] < 2 || !Open(graph, root, Interval.Of(1), open))
            {
                continue;
            }

            var cancels = false;
            while (open.TryPop(out var term))
            {
                if (uses[term.Node] > 1 || !Open(graph, term.Node, term.Factor, open))
                {
                    var before = terms.GetValueOrDefault(term.Node);
                    cancels |= before.High * term.Factor.High < 0;
                    terms[term.Node] = before + term.Factor;
                }
            }

            if (cancels)
            {
                merged[root] = [.. terms.Select(term => (term.Key, term.Value))];
            }

            terms = [];
        }

        return merged;
    }

    /// <returns>False if the node is no sum or multiple.</returns>
    private static bool Open(Graph graph, int number, Interval factor, Stack<(int Node, Interval Factor)> open)
    {
        var node = graph.Nodes[number];
        switch (node.Op)
        {
            case Op.Add or Op.Subtract:
                open.Push((node.A, factor));
                open.Push((node.B, node.Op == Op.Add ? factor : -factor));
                return true;
            case Op.Negate:
                open.Push((node.A, -factor));
                return true;
            case Op.Multiply when graph.IsConstant(node.A, out var scale):
                open.Push((node.B, factor * Interval.Of(scale)));
                return true;
            case Op.Multiply or Op.Divide when graph.IsConstant(node.B, out var scale):
                open.Push((node.A, Enclosures.Of(node, factor, Interval.Of(scale))));
                return true;
            default:
                return false;
        }
    }
}
