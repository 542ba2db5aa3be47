using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>Turns a truth into margins: numbers that are above 0 where it holds and below 0 where it fails.</summary>
internal sealed class Margins(GraphBuilder graph)
{
    private readonly Dictionary<(int Node, bool Wanted), int> known = [];

    /// <summary>A truth and a margin for each condition that must hold by itself, so that a solver sees each as a smooth limit.</summary>
    public List<(int Holds, int Margin)> PartsOf(int rule)
    {
        var parts = new List<(int, int)>();
        var seen = new HashSet<Claim>();
        for (var pending = new Stack<Claim>([new(rule, Wanted: true, Unless: graph.False)]); pending.TryPop(out var claim);)
        {
            if (!seen.Add(claim))
            {
                continue;
            }

            if (Split(claim) is var (first, second))
            {
                pending.Push(second);
                pending.Push(first);
                continue;
            }

            // A condition that a choice switches off keeps its own margin while it is on.
            var margin = graph.Select(claim.Unless, graph.True, Of(claim.Node, claim.Wanted));
            parts.Add((graph.Or(claim.Unless, claim.Wanted ? claim.Node : graph.Not(claim.Node)), margin));
        }

        return parts;
    }

    /// <summary>One margin for the whole truth. Keeps its own stack, since a loop can chain any number of tests.</summary>
    public int Of(int truth, bool wanted = true)
    {
        for (var pending = new Stack<(int Node, bool Wanted)>([(truth, wanted)]); pending.TryPeek(out var top);)
        {
            var count = pending.Count;
            foreach (var side in SidesOf(top.Node, top.Wanted).Where(side => !known.ContainsKey(side)))
            {
                pending.Push(side);
            }

            if (pending.Count == count)
            {
                known[pending.Pop()] = Join(top.Node, top.Wanted);
            }
        }

        return known[(truth, wanted)];
    }

    /// <summary>Two claims that together say the same, or null.</summary>
    private (Claim First, Claim Second)? Split(Claim claim)
    {
        var node = graph[claim.Node];
        if (node.Op == Op.Not)
        {
            var inner = claim with { Node = node.A, Wanted = !claim.Wanted };
            return (inner, inner);
        }

        if (node.Op == (claim.Wanted ? Op.And : Op.Or))
        {
            return (claim with { Node = node.A }, claim with { Node = node.B });
        }

        if (node.Op is Op.And or Op.Or && IsSwitch(node.A))
        {
            var guarded = claim with { Node = node.B, Unless = graph.Or(claim.Unless, claim.Wanted ? node.A : graph.Not(node.A)) };
            return IsSwitch(node.B) ? null : (guarded, guarded);
        }

        return claim.Wanted && node.Op is Op.Less or Op.LessOrEqual ? SplitComparison(claim, node) : null;
    }

    private bool IsSwitch(int truth) => graph[graph[truth].Op == Op.Not ? graph[truth].A : truth].Op == Op.Input;

    /// <summary>A limit on a size or on a greatest value is a limit on each side, without the kink.</summary>
    private (Claim First, Claim Second)? SplitComparison(Claim claim, Node comparison)
    {
        Claim InOrder(int lesser, int greater) =>
            claim with { Node = comparison.Op == Op.Less ? graph.Less(lesser, greater) : graph.LessOrEqual(lesser, greater) };

        var (left, right) = (comparison.A, comparison.B);
        return (graph[left], graph[right]) switch
        {
            ({ Op: Op.Call, Function: MathFunction.Abs } size, _) => (InOrder(size.A, right), InOrder(graph.Negate(size.A), right)),
            ({ Op: Op.Call, Function: MathFunction.Max } most, _) => (InOrder(most.A, right), InOrder(most.B, right)),
            (_, { Op: Op.Call, Function: MathFunction.Min } least) => (InOrder(left, least.A), InOrder(left, least.B)),
            _ => null,
        };
    }

    private (int Node, bool Wanted)[] SidesOf(int truth, bool wanted) => graph[truth] switch
    {
        { Op: Op.Not } not => [(not.A, !wanted)],
        { Op: Op.And or Op.Or } logic => [(logic.A, wanted), (logic.B, wanted)],
        { Op: Op.Select } choice => [(choice.B, wanted), (choice.C, wanted)],
        _ => [],
    };

    private int Join(int truth, bool wanted)
    {
        var node = graph[truth];
        int Side(int side) => known[(side, wanted)];
        int Distance() => graph.Call(MathFunction.Abs, graph.Subtract(node.A, node.B));

        return node.Op switch
        {
            Op.Not => known[(node.A, !wanted)],
            Op.And or Op.Or when node.Op == Op.And == wanted => graph.Call(MathFunction.Min, Side(node.A), Side(node.B)),
            Op.And or Op.Or => Either(node, wanted),
            Op.Select => graph.Select(node.A, Side(node.B), Side(node.C)),
            Op.Less or Op.LessOrEqual => wanted ? graph.Subtract(node.B, node.A) : graph.Subtract(node.A, node.B),
            Op.Equal when node.A != node.B => wanted ? graph.Negate(Distance()) : Distance(),
            _ => graph.Select(wanted ? truth : graph.Not(truth), graph.Constant(double.PositiveInfinity), graph.Constant(-1)),
        };
    }

    /// <summary>The greater margin. Where the first side holds, the second is not computed by C# and may be NaN.</summary>
    private int Either(Node logic, bool wanted)
    {
        var (first, second) = (known[(logic.A, wanted)], known[(logic.B, wanted)]);
        var greater = graph.Call(MathFunction.Max, first, second);
        return graph.Select(graph.Equal(greater, greater), greater, graph.Select(graph.Equal(first, first), first, second));
    }

    /// <summary>That a node has the wanted truth, except where <paramref name="Unless"/> holds.</summary>
    private readonly record struct Claim(int Node, bool Wanted, int Unless);
}
