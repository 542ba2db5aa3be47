namespace DslOpt.Generators.Formulas;

/// <summary>
/// Vectors compute powers and some functions differently from <see cref="Math"/> in the last places. That is harmless until it meets
/// a jump or the edge of a domain, so the operations that lead to one are computed as C# does.
/// </summary>
internal static class Sensitivity
{
    /// <summary>Those of the nodes whose last place could change an answer.</summary>
    public static HashSet<Node> Among(List<Node> nodes)
    {
        var beforeJumps = Upstream(nodes.SelectMany(BeforeJump));

        // A root or a logarithm meets its edge where terms cancel. A square is rounded as well as Math.Pow rounds it.
        var differences = Upstream(nodes.Where(IsUndefinedBelowZero).Select(node => node[0])).Where(node => node.Op == Op.Subtract);
        var edges = nodes.Where(node => node.Function is "Asin" or "Acos" or "Acosh" or "Atanh").Concat(differences);
        beforeJumps.UnionWith(Upstream(edges).Where(node => node is not { Op: Op.Power, Number: 2 }));
        return beforeJumps;
    }

    /// <summary>The comparison of a margin is no jump: the margin's slack covers it.</summary>
    private static IEnumerable<Node> BeforeJump(Node node) => node switch
    {
        { Op: Op.Select } => [node[0]],
        { Function: "Floor" or "Ceiling" or "Round" or "Truncate" or "Remainder" } => node.Operands,
        { Function: "Pow" } => [node[1]],
        { Function: "Atan2" } => [node[0]],
        _ => [],
    };

    private static bool IsUndefinedBelowZero(Node node) => node.Function is "Sqrt" or "Log" or "Log2" or "Log10" or "Pow";

    private static HashSet<Node> Upstream(IEnumerable<Node> ends)
    {
        var seen = new HashSet<Node>(ends);
        var pending = new Stack<Node>(seen);
        while (pending.Count > 0)
        {
            var node = pending.Pop();
            var sources = node is { Op: Op.Carried, Loop: { } loop } ? loop.First.Concat(loop.Next) : node.Operands;
            foreach (var source in sources.Where(seen.Add))
            {
                pending.Push(source);
            }
        }

        return seen;
    }
}
