using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>
/// Finds the sums that hold one node twice with opposite signs, as t += k · (outside − t) does. Intervals would grow by 1 + k in
/// each such step, where the value shrinks by 1 − k, unless the two multiples are added first.
/// </summary>
internal sealed class MergedSums(Graph graph)
{
    /// <summary>Enough operations for one step of a few states that exchange heat or mass.</summary>
    private const int MostOpened = 32;

    private readonly Dictionary<int, Interval> terms = [];

    /// <summary>The terms that are operations, the latest first, so that each has all its factors when its turn comes.</summary>
    private readonly PriorityQueue<int, int> waiting = new();
    private bool cancels;

    /// <returns>For each such sum that is used more than once, its terms, with each node once.</returns>
    public static Dictionary<int, (int Node, Interval Factor)[]> In(RecordedModel model)
    {
        var (graph, uses) = (model.Graph, model.Graph.CountUses(model.Readings));
        var (sums, merged) = (new MergedSums(graph), new Dictionary<int, (int, Interval)[]>());
        for (var root = graph.Inputs; root < uses.Length; root++)
        {
            Interruption.Poll(root);
            if (uses[root] > 1 && sums.TermsOf(root) is { } terms)
            {
                merged[root] = terms;
            }
        }

        return merged;
    }

    /// <summary>Opens the sum as far back as it rests on the fewest other sums, which in a simulation are the states of a step.</summary>
    private (int, Interval)[]? TermsOf(int root)
    {
        terms.Clear();
        waiting.Clear();
        cancels = false;
        Add(root, Interval.Of(1));
        var (best, fewest) = (((int, Interval)[]?)null, int.MaxValue);
        for (var opened = 0; opened < MostOpened && waiting.TryDequeue(out var latest, out _); opened++)
        {
            if (Open(latest) && cancels && waiting.Count <= fewest)
            {
                (best, fewest) = ([.. terms.Select(term => (term.Key, term.Value))], waiting.Count);
            }
        }

        return best;
    }

    private void Add(int node, Interval factor)
    {
        var isOperation = graph.Nodes[node].Op > Op.Input;
        if (!terms.TryGetValue(node, out var before) && isOperation)
        {
            waiting.Enqueue(node, -node);
        }

        cancels |= isOperation && before.High * factor.High < 0;
        terms[node] = before + factor;
    }

    /// <returns>False if the node is no sum or multiple, and so stays a term.</returns>
    private bool Open(int number)
    {
        var (node, factor) = (graph.Nodes[number], terms[number]);
        switch (node.Op)
        {
            case Op.Add or Op.Subtract:
                Add(node.A, factor);
                Add(node.B, node.Op == Op.Add ? factor : -factor);
                break;
            case Op.Negate:
                Add(node.A, -factor);
                break;
            case Op.Multiply when graph.IsConstant(node.A, out var scale):
                Add(node.B, factor * Interval.Of(scale));
                break;
            case Op.Multiply or Op.Divide when graph.IsConstant(node.B, out var scale):
                Add(node.A, Enclosures.Of(node, factor, Interval.Of(scale)));
                break;
            default:
                return false;
        }

        return terms.Remove(number);
    }
}
