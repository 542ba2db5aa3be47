using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>
/// Finds the tests that only spell out a maximum or a minimum, as in <c>if (x > most) most = x</c> or in a tariff whose tiers meet.
/// A solver can take those exactly, while a test looks like a jump.
/// </summary>
internal sealed class HiddenKinks
{
    /// <summary>Tiers meet if they differ by less than this share of their terms, which is the rounding of their constants.</summary>
    private const double Rounding = 1e-13;

    // A branch that differs from the other in more terms, or has more tiers, is left as a test.
    private const int MostTerms = 64;
    private const int MostComparisons = 64;

    /// <summary>Stands for the number 1 among the nodes of a sum.</summary>
    private const int Unit = -1;

    private readonly Graph graph;
    private readonly Node[] nodes;
    private int comparisons;

    private HiddenKinks(Graph graph) => (this.graph, nodes) = (graph, [.. graph.Nodes]);

    /// <returns>A graph with the same numbering and, where no operand is NaN, the same values. Null if it has no such test.</returns>
    public static Graph? Rewrite(Graph graph)
    {
        if (!Array.Exists(graph.Nodes, node => node.Op == Op.Select || Dependence.IsKink(node)))
        {
            return null;
        }

        var kinks = new HiddenKinks(graph);
        for (var i = graph.Inputs; i < graph.Nodes.Length; i++)
        {
            Interruption.Poll(i);
            kinks.nodes[i] = kinks.WithoutSeed(kinks.AsKink(graph.Nodes[i]));
        }

        return kinks.nodes.AsSpan().SequenceEqual(graph.Nodes) ? null : new(graph.Inputs, kinks.nodes, graph.Constants, graph.Entries);
    }

    private Node AsKink(Node node) =>
        node.Op == Op.Select && nodes[node.A].Op is Op.Less or Op.LessOrEqual && FunctionOf(node) is { } function
            ? new(Op.Call, node.B, node.C) { Function = function }
            : node;

    /// <summary>A running maximum often starts from the least number of all, which would overflow a solver's gaps.</summary>
    private Node WithoutSeed(Node node)
    {
        bool IsSeed(int operand) => graph.IsConstant(operand, out var value)
            && (node.Function == MathFunction.Max ? value <= double.MinValue : value >= double.MaxValue);

        if (node is not { Op: Op.Call, Function: MathFunction.Max or MathFunction.Min })
        {
            return node;
        }

        return IsSeed(node.A) ? node with { A = node.B } : IsSeed(node.B) ? node with { B = node.A } : node;
    }

    private MathFunction? FunctionOf(Node choice)
    {
        // A choice between the two sides of its test is one however long they are.
        var (lesser, greater) = (nodes[choice.A].A, nodes[choice.A].B);
        if ((choice.B, choice.C) == (lesser, greater) || (choice.B, choice.C) == (greater, lesser))
        {
            return choice.B == lesser ? MathFunction.Min : MathFunction.Max;
        }

        if (Difference(lesser, greater) is not { } test || test.Keys.All(node => node == Unit))
        {
            return null;
        }

        foreach (var kink in (ReadOnlySpan<MathFunction>)[MathFunction.Max, MathFunction.Min])
        {
            comparisons = 0;
            if (Prevails(choice.B, choice.C, new(kink, test, Side: -1)) && Prevails(choice.C, choice.B, new(kink, test, Side: 1)))
            {
                return kink;
            }
        }

        return null;
    }

    /// <summary>Whether the kink would take the branch that the test takes, all over that side of it.</summary>
    private bool Prevails(int taken, int other, Claim claim)
    {
        bool IsKink(int node) => nodes[node].Op == Op.Call && nodes[node].Function == claim.Kink;

        if (++comparisons > MostComparisons)
        {
            return false;
        }

        var lead = claim.Kink == MathFunction.Max ? Difference(taken, other) : Difference(other, taken);
        return (lead is not null && IsNeverNegative(lead, claim))
            || (IsKink(other) && Prevails(taken, nodes[other].A, claim) && Prevails(taken, nodes[other].B, claim))
            || (IsKink(taken) && (Prevails(nodes[taken].A, other, claim) || Prevails(nodes[taken].B, other, claim)));
    }

    /// <summary>It must be a multiple of the test's difference that has the side's sign, plus a constant that is not negative.</summary>
    private static bool IsNeverNegative(Dictionary<int, double> lead, Claim claim)
    {
        var pivot = claim.Test.Keys.Max();
        var slope = lead.GetValueOrDefault(pivot) / claim.Test[pivot];
        foreach (var node in lead.Keys.Union(claim.Test.Keys))
        {
            var (own, explained) = (lead.GetValueOrDefault(node), slope * claim.Test.GetValueOrDefault(node));
            var isExplained = Math.Abs(own - explained) <= Rounding * Math.Abs(own) || (node == Unit && own > explained);
            if (!isExplained)
            {
                return false;
            }
        }

        return slope * claim.Side >= 0;
    }

    /// <summary>As multiples of nodes that are no sums. The latest node is opened first, so a shared running total cancels whole.</summary>
    private Dictionary<int, double>? Difference(int first, int second)
    {
        Dictionary<int, double> open = [], closed = [];
        Add(first, 1);
        Add(second, -1);
        for (var steps = 0; open.Count > 0; steps++)
        {
            var number = open.Keys.Max();
            open.Remove(number, out var factor);
            if (steps > MostTerms || !double.IsFinite(factor))
            {
                return null;
            }

            var terms = factor == 0 ? [] : number == Unit ? null : TermsOf(nodes[number]);
            if (terms is null)
            {
                closed[number] = factor;
                continue;
            }

            Array.ForEach(terms, term => Add(term.Node, factor * term.Factor));
        }

        return closed;

        void Add(int node, double factor) => open[node] = open.GetValueOrDefault(node) + factor;
    }

    /// <summary>Null for a node that is no sum.</summary>
    private (int Node, double Factor)[]? TermsOf(Node node) => node.Op switch
    {
        Op.Constant => [(Unit, Math.Clamp(graph.Constants[node.A], double.MinValue, double.MaxValue))],
        Op.Add => [(node.A, 1), (node.B, 1)],
        Op.Subtract => [(node.A, 1), (node.B, -1)],
        Op.Negate => [(node.A, -1)],
        Op.Multiply when graph.IsConstant(node.A, out var scale) => [(node.B, scale)],
        Op.Multiply when graph.IsConstant(node.B, out var scale) => [(node.A, scale)],
        Op.Divide when graph.IsConstant(node.B, out var divisor) => [(node.A, 1 / divisor)],
        _ => null,
    };

    /// <param name="Kink">The maximum or the minimum.</param>
    /// <param name="Test">The left side of the test less its right.</param>
    /// <param name="Side">The sign of that difference where the branch is taken.</param>
    private sealed record Claim(MathFunction Kink, Dictionary<int, double> Test, int Side);
}
