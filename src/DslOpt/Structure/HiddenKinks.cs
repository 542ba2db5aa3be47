using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>
/// Finds the tests that only spell out a maximum or a minimum, as in <c>if (x > most) most = x</c> or in a tariff whose tiers meet.
/// A solver can take those exactly, while a test looks like a jump. Tests that the bounds decide are left out.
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

    /// <summary>An open side is taken to end here, where a product of a few variables is still finite.</summary>
    private const double OpenEnd = 1e30;

    private readonly Graph graph;
    private readonly Node[] nodes;
    private readonly Interval[] ranges;

    /// <summary>For each node, itself or the operand that it takes for every design.</summary>
    private readonly int[] meant;
    private int comparisons;

    private HiddenKinks(Graph graph, Model model)
    {
        (this.graph, nodes, ranges) = (graph, [.. graph.Nodes], new Interval[graph.Nodes.Length]);
        meant = [.. Enumerable.Range(0, nodes.Length)];
        foreach (var (slot, axis) in model.Axes.Index())
        {
            var (least, most) = (axis.Declared.Min, axis.Declared.Max);
            ranges[slot] = new(double.IsFinite(least) ? least : -OpenEnd, double.IsFinite(most) ? most : OpenEnd);
        }

        Enclosures.Enclose(graph, ranges);
        for (var i = graph.Inputs; i < nodes.Length; i++)
        {
            Interruption.Poll(i);
            nodes[i] = AsKink(WithMeantOperands(nodes[i]));
            meant[i] = DecidedIn(nodes[i]) ?? i;
        }
    }

    /// <summary>A test that passes over a NaN has become a kink, which does not. The class may then allow more designs.</summary>
    public bool MayLoseDesigns { get; private set; }

    /// <summary>Those of the graph, with the same numbers and, where no operand is NaN, the same values.</summary>
    public IReadOnlyList<Node> Nodes => nodes;

    /// <returns>Null if the graph has no branches.</returns>
    public static HiddenKinks? In(Graph graph, Model model) =>
        Array.Exists(graph.Nodes, node => node.Op == Op.Select || Dependence.IsKink(node)) ? new(graph, model) : null;

    /// <summary>The graph's model with every kink written as one, or the given one if none was hidden.</summary>
    public RecordedModel Rewrite(RecordedModel recorded)
    {
        var roots = Array.ConvertAll(recorded.Roots, root => root < 0 ? root : meant[root]);
        var isSame = nodes.AsSpan().SequenceEqual(graph.Nodes) && roots.AsSpan().SequenceEqual(recorded.Roots);
        var rewritten = isSame ? recorded : recorded.With(new(graph.Inputs, nodes, graph.Constants, graph.Entries), roots);
        return CurveKinks.TakeOut(rewritten, ranges);
    }

    private Node WithMeantOperands(Node node) => node.Arity == 0 ? node : node with
    {
        A = meant[node.A],
        B = node.Arity > 1 ? meant[node.B] : node.B,
        C = node.Arity > 2 ? meant[node.C] : node.C,
    };

    private Node AsKink(Node node)
    {
        var test = node.Op == Op.Select ? nodes[node.A] : default;
        if (test.Op is not (Op.Less or Op.LessOrEqual) || DecidedIn(node) is not null || FunctionOf(node) is not { } function)
        {
            return node;
        }

        MayLoseDesigns |= Array.Exists([test.A, test.B, node.B, node.C], operand => ranges[operand].MayBeNaN);
        return new(Op.Call, node.B, node.C) { Function = function };
    }

    /// <summary>
    /// The operand that the bounds leave it. A table's last tier or one side of a clamp would hide the shape, and the least number of all,
    /// from which a running maximum starts, would overflow a solver's gaps.
    /// </summary>
    private int? DecidedIn(Node node)
    {
        bool IsBelow(int lesser, int greater) => ranges[lesser].High <= Math.Max(ranges[greater].Low, double.MinValue);
        bool IsAbove(int greater, int lesser) => ranges[greater].Low >= Math.Min(ranges[lesser].High, double.MaxValue);
        bool Yields(int operand, int other) =>
            !ranges[operand].MayBeNaN && (node.Function == MathFunction.Max ? IsBelow(operand, other) : IsAbove(operand, other));

        return node switch
        {
            { Op: Op.Select } when ranges[node.A].IsTrue => node.B,
            { Op: Op.Select } when ranges[node.A].IsFalse => node.C,
            { Op: Op.Call, Function: MathFunction.Max or MathFunction.Min } =>
                Yields(node.A, node.B) ? node.B : Yields(node.B, node.A) ? node.A : null,
            _ => null,
        };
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
        bool IsOpposite(int node) => !IsKink(node) && nodes[node] is { Op: Op.Call, Function: MathFunction.Min or MathFunction.Max };
        bool OverEither(Node kink) => Prevails(taken, kink.A, claim) || Prevails(taken, kink.B, claim);
        bool OverBoth(Node kink) => Prevails(taken, kink.A, claim) && Prevails(taken, kink.B, claim);
        bool ByEither(Node kink) => Prevails(kink.A, other, claim) || Prevails(kink.B, other, claim);
        bool ByBoth(Node kink) => Prevails(kink.A, other, claim) && Prevails(kink.B, other, claim);

        if (++comparisons > MostComparisons)
        {
            return false;
        }

        var lead = claim.Kink == MathFunction.Max ? Difference(taken, other) : Difference(other, taken);
        return (lead is not null && IsNeverNegative(lead, claim))
            || (IsKink(other) && OverBoth(nodes[other])) || (IsOpposite(other) && OverEither(nodes[other]))
            || (IsKink(taken) && ByEither(nodes[taken])) || (IsOpposite(taken) && ByBoth(nodes[taken]));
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
