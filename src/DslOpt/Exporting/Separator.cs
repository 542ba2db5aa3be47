using DslOpt.Graphs;
using DslOpt.Structure;

namespace DslOpt.Exporting;

/// <summary>A function as a constant, multiples of variables and multiples of nonlinear nodes.</summary>
/// <param name="Constant">The constant.</param>
/// <param name="Linear">Every variable that it depends on, with 0 for one that is only inside the nonlinear nodes.</param>
/// <param name="Nonlinear">The nodes.</param>
internal sealed record Separated(double Constant, Dictionary<int, double> Linear, List<(int Node, double Factor)> Nonlinear);

/// <summary>Parts the linear terms of functions from the rest, and counts the uses of each node in that rest.</summary>
internal sealed class Separator
{
    private readonly Graph graph;
    private readonly Dependence roles;
    private readonly double[] factors;
    private readonly int[] visits;
    private readonly PriorityQueue<int, int> pending = new();
    private int visit;

    public Separator(Graph graph)
    {
        this.graph = graph;
        roles = new Dependence(graph, [], new double[graph.Inputs], [.. Enumerable.Repeat(1.0, graph.Inputs)], mayLift: false);
        factors = new double[graph.Nodes.Length];
        visits = new int[graph.Nodes.Length];
        Uses = new int[graph.Nodes.Length];
    }

    /// <summary>How often each node is used in the nonlinear parts so far.</summary>
    public int[] Uses { get; }

    public Separated Separate(int root)
    {
        var constant = 0.0;
        var linear = new Dictionary<int, double>();
        var nonlinear = new List<(int Node, double Factor)>();
        visit++;
        Add(root, 1);

        // Later nodes first, so that each has its whole factor before it is taken apart.
        while (pending.TryDequeue(out var node, out _))
        {
            switch (roles[node])
            {
                case Role.Constant:
                    constant += factors[node] * roles.Values[node];
                    break;
                case Role.Variable:
                    linear[node] = factors[node];
                    break;
                case Role.Linear:
                    var (first, second) = roles.TermsOf(graph.Nodes[node]);
                    Add(first.Node, factors[node] * first.Factor);
                    Add(second.Node, factors[node] * second.Factor);
                    break;
                default:
                    nonlinear.Add((node, factors[node]));
                    break;
            }
        }

        ListVariables(nonlinear, linear);
        return new Separated(constant, linear, nonlinear);
    }

    private void Add(int node, double factor)
    {
        if (node < 0)
        {
            return;
        }

        if (visits[node] != visit)
        {
            (visits[node], factors[node]) = (visit, 0);
            pending.Enqueue(node, -node);
        }

        factors[node] += factor;
    }

    private void ListVariables(List<(int Node, double Factor)> nonlinear, Dictionary<int, double> linear)
    {
        visit++;
        var open = new Stack<(int Node, bool IsNewUse)>(nonlinear.Select(term => (term.Node, true)));
        while (open.TryPop(out var next))
        {
            var isFirstUse = Uses[next.Node] == 0;
            Uses[next.Node] += next.IsNewUse || isFirstUse ? 1 : 0;
            if (visits[next.Node] == visit)
            {
                continue;
            }

            visits[next.Node] = visit;
            var node = graph.Nodes[next.Node];
            if (node.Op == Op.Input)
            {
                linear.TryAdd(next.Node, 0);
            }

            foreach (var operand in ((ReadOnlySpan<int>)[node.A, node.B, node.C])[..node.Arity])
            {
                open.Push((operand, isFirstUse));
            }
        }
    }
}
