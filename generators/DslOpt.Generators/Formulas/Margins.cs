namespace DslOpt.Generators.Formulas;

/// <summary>Turns truth values into margins: numbers that are at least 0 exactly where the value is true.</summary>
internal sealed class Margins(Graph graph)
{
    private const int MaxDepth = 100;
    private const int MaxParts = 256;
    private const int SlackDepth = 4;

    /// <summary>2⁻⁵⁰: four to eight units in the last place.</summary>
    private const double RelativeSlack = 1.0 / (1L << 50);

    private readonly Dictionary<(Node, bool), Node> known = [];

    /// <summary>One margin for each condition that must hold by itself, so that a solver sees each as a smooth constraint.</summary>
    public List<Node> Of(Node rule)
    {
        var parts = new List<Node>();
        var seen = new HashSet<(Node, bool)>();
        for (var pending = new Stack<(Node Node, bool Wanted)>([(rule, true)]); pending.Count > 0;)
        {
            var (node, wanted) = pending.Pop();
            if (!seen.Add((node, wanted)))
            {
                continue;
            }

            if (node.Op == Op.Not)
            {
                pending.Push((node[0], !wanted));
            }
            else if (node.Op == (wanted ? Op.And : Op.Or) && parts.Count + pending.Count + 2 <= MaxParts)
            {
                pending.Push((node[1], wanted));
                pending.Push((node[0], wanted));
            }
            else
            {
                parts.Add(Of(node, wanted, 0));
            }
        }

        return parts;
    }

    /// <summary>An estimate of how far the vector path's value may be from that of C#, or null if they are the same.</summary>
    public Node? SlackOf(Node value) =>
        Magnitude(value, SlackDepth) is { } magnitude ? graph.Arithmetic(Op.Multiply, magnitude, graph.Constant(RelativeSlack)) : null;

    /// <summary>Looks inside sums, because terms that cancel keep their own rounding errors.</summary>
    private Node? Magnitude(Node value, int depth)
    {
        if (!value.IsInexact)
        {
            return null;
        }

        if (value.Op is Op.Settle or Op.Negate)
        {
            return Magnitude(value.Operands.Last(), depth);
        }

        var isSum = depth > 0 && (value.Op is Op.Add or Op.Subtract || value.Function is "Min" or "Max" or "Abs");
        var terms = isSum ? value.Operands.Select(operand => Magnitude(operand, depth - 1)).OfType<Node>() : [];
        return terms.Aggregate(graph.Call("Abs", value), (sum, term) => graph.Arithmetic(Op.Add, sum, term));
    }

    private Node Of(Node node, bool wanted, int depth)
    {
        if (known.TryGetValue((node, wanted), out var margin))
        {
            return margin;
        }

        var holds = wanted ? node : graph.Not(node);
        return known[(node, wanted)] = (depth < MaxDepth ? node.Op : Op.Constant) switch
        {
            Op.Not => Of(node[0], !wanted, depth + 1),
            Op.And or Op.Or =>
                graph.Call(node.Op == Op.And == wanted ? "Min" : "Max", Of(node[0], wanted, depth + 1), Of(node[1], wanted, depth + 1)),
            Op.Select => graph.Select(node[0], Of(node[1], wanted, depth + 1), Of(node[2], wanted, depth + 1)),
            Op.Less or Op.LessOrEqual => graph.Settle(holds, wanted ? Difference(node[1], node[0]) : Difference(node[0], node[1])),
            Op.Equal when node[0] != node[1] => graph.Settle(holds, wanted ? graph.Negate(Distance(node)) : Distance(node)),
            _ => graph.Select(holds, graph.Constant(double.PositiveInfinity), graph.Constant(-1)),
        };
    }

    private Node Difference(Node greater, Node lesser) => graph.Arithmetic(Op.Subtract, graph.ToReal(greater), lesser);

    private Node Distance(Node equality) => graph.Call("Abs", Difference(equality[0], equality[1]));
}
