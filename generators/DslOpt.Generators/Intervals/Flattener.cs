using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Intervals;

/// <summary>
/// Rewrites formulas so that only variables and constants are left: defaults are filled in and loops written out. Whatever
/// cannot be known when compiling becomes a variable without a domain, which may be anything.
/// </summary>
internal sealed class Flattener(ProblemClass problem, ClassFormulas formulas, Bodies bodies, Effort effort, Effects? effects = null)
{
    private const int MaxLookup = 256;
    private const int MaxDefaultDepth = 20;

    private readonly Graph graph = formulas.Graph;
    private readonly Defaults defaults = new(problem, formulas, bodies);
    private readonly HashSet<ISymbol> written = new(
        effects?.Changed.Select(member => member.Root()) ?? [], SymbolEqualityComparer.Default);

    private readonly Dictionary<Node, Node> flat = [];
    private readonly Dictionary<Node, Node> origins = [];
    private readonly Dictionary<Node, Domain> domains = [];
    private readonly Dictionary<Node, (List<Node> Read, List<Node> Flat)?> parameters = [];
    private int unknowns;
    private int depth;

    /// <summary>The node as it was read, which has the place in the source.</summary>
    public Node OriginOf(Node node) => origins.TryGetValue(node, out var origin) ? origin : node;

    public Domain? DomainOf(Node variable) => domains.TryGetValue(variable, out var domain) ? domain : null;

    public List<Node> Flatten(IReadOnlyList<Node> roots)
    {
        Run(null, Node.Reach(roots.Where(root => !flat.ContainsKey(root))).Where(node => node.Scope is not null || !flat.ContainsKey(node))
            .ToLookup(node => node.Scope));
        return [.. roots.Select(root => flat[root])];
    }

    /// <summary>The defaults that a caller may replace and that the nodes rest on, as in "MinVolume = 1296000".</summary>
    public IEnumerable<string> DefaultsUnder(IEnumerable<Node> read) => Node.Reach(read)
        .Where(node => node.Op == Op.Parameter && parameters.TryGetValue(node, out var value) && value is not null)
        .SelectMany(node => Defaults.IsReplaceable(node.Symbol!) ? [Describe(node)] : DefaultsUnder(parameters[node]!.Value.Read))
        .Distinct();

    private string Describe(Node parameter) => parameter.Type == NodeType.Object || flat[parameter] is not { IsConstant: true } value
        ? (defaults.IsVariable(parameter.Symbol!) ? "length of " : "") + parameter.Symbol!.Name
        : $"{parameter.Symbol!.Name} = {(value.Type == NodeType.Bool ? (value.IsTrue ? "true" : "false") : Figures.Typed(value.Number))}";

    private void Run(Loop? scope, ILookup<Loop?, Node> nodes)
    {
        var finished = new Dictionary<Loop, List<Node>?>();
        foreach (var node in nodes[scope].Where(node => node.Op is not (Op.LoopIndex or Op.Carried)))
        {
            effort.Spend(1);
            if (node is { Op: Op.LoopResult, Loop: { } loop })
            {
                var results = finished.TryGetValue(loop, out var known) ? known : finished[loop] = WriteOut(loop, nodes);
                flat[node] = results?[(int)node.Number] ?? Unknown(node.Type);
                continue;
            }

            // An int that is not known may have wrapped round, which arithmetic on ranges does not follow.
            var rewritten = Rewrite(node);
            flat[node] = rewritten = rewritten is null || (node.Type == NodeType.Int && !rewritten.IsConstant)
                ? Unknown(node.Type)
                : rewritten;
            if (rewritten != node && rewritten.Op == node.Op && !origins.ContainsKey(rewritten))
            {
                origins[rewritten] = node;
            }
        }
    }

    private List<Node>? WriteOut(Loop loop, ILookup<Loop?, Node> nodes)
    {
        if ((flat[loop.Start], flat[loop.End]) is not ({ IsConstant: true } start, { IsConstant: true } end))
        {
            return null;
        }

        var values = loop.First.ConvertAll(first => flat[first]);
        for (var index = (int)start.Number; index < end.Number; index++)
        {
            effort.Spend(1);
            if (effort.IsExhausted)
            {
                return null;
            }

            flat[loop.Index] = graph.Int(index);
            for (var i = 0; i < values.Count; i++)
            {
                flat[loop.Carried[i]] = values[i];
            }

            Run(loop, nodes);
            values = loop.Next.ConvertAll(next => flat[next]);
        }

        return values;
    }

    private Node? Rewrite(Node node)
    {
        var x = Array.ConvertAll(node.Operands, operand => flat[operand]);
        return node.Op switch
        {
            Op.Constant => node,
            Op.Variable => x[0].IsConstant ? Variable((int)node.Number, x[0]) : null,
            Op.Parameter => DefaultOf(node) is { } value && node.Type != NodeType.Object ? value[0] : null,
            Op.Length => node.Number == 0 && DefaultOf(node[0]) is { } table ? graph.Int(table.Count) : null,
            Op.IsNull => DefaultOf(node[0]) is null ? null : graph.False,
            Op.Element => x.Length == 2 && formulas.IsPure && DefaultOf(node[0]) is { } table ? LookUp(table, x[1]) : null,
            Op.Add or Op.Subtract or Op.Multiply or Op.Divide =>
                node.Type == NodeType.Int ? graph.Arithmetic(node.Op, x[0], x[1]) : graph.Arithmetic(node.Op, graph.ToReal(x[0]), x[1]),
            Op.Negate => graph.Negate(x[0]),
            Op.Power => graph.Call("Pow", x[0], graph.Constant(node.Number)),
            Op.Call => Functions.Find(node.Function) is null ? null : graph.Call(node.Function!, x),
            Op.ToReal => graph.ToReal(x[0]),
            Op.ToInt => graph.ToInt(x[0]),
            Op.Equal when node[0].Type == NodeType.Object => DefaultOf(node[0]) is null ? null : graph.False,
            Op.Less or Op.LessOrEqual or Op.Equal => graph.Compare(node.Op, x[0], x[1]),
            Op.And => graph.And(x[0], x[1]),
            Op.Or => graph.Or(x[0], x[1]),
            Op.Not => graph.Not(x[0]),
            Op.Select => graph.Select(x[0], x[1], x[2]),
            _ => null,
        };
    }

    private Node? Variable(int ordinal, Node element)
    {
        var (variable, node) = (problem.Variables[ordinal], graph.Variable(ordinal, element));
        if (variable is { MinFrom: null, MaxFrom: null } && !written.Contains(variable.Symbol.Root()) && !domains.ContainsKey(node))
        {
            domains[node] = new Domain(variable, (int)element.Number);
        }

        return node;
    }

    private List<Node>? DefaultOf(Node parameter)
    {
        if (parameter.Op != Op.Parameter || (parameter.ReadsMutable && !formulas.IsPure))
        {
            return null;
        }

        if (parameters.TryGetValue(parameter, out var known))
        {
            return known?.Flat;
        }

        // Entered first, so that initialisers which name each other end.
        parameters[parameter] = null;
        if (depth < MaxDefaultDepth && defaults.Of(parameter.Symbol!) is { } read)
        {
            depth++;
            parameters[parameter] = (read, Flatten(read));
            depth--;
        }

        return parameters[parameter]?.Flat;
    }

    private Node? LookUp(List<Node> table, Node index)
    {
        if (index.IsConstant)
        {
            return index.Number >= 0 && index.Number < table.Count ? table[(int)index.Number] : null;
        }

        effort.Spend(Math.Min(table.Count, MaxLookup));
        return table.Count is 0 or > MaxLookup ? null : Enumerable.Range(1, table.Count - 1)
            .Aggregate(graph.ToReal(table[0]), (other, i) =>
                graph.Select(graph.Compare(Op.Equal, index, graph.Constant(i)), graph.ToReal(table[i]), other));
    }

    private Node Unknown(NodeType type)
    {
        var unknown = graph.Variable(-++unknowns, graph.Int(0));
        return type == NodeType.Bool ? graph.Compare(Op.Less, graph.Constant(0), unknown) : unknown;
    }
}
