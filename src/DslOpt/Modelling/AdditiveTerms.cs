using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>A multiple of a node that is no sum itself.</summary>
internal readonly record struct AdditiveTerm(int Node, double Weight);

/// <summary>Takes nodes apart into a constant and terms, as exact arithmetic would. A node may occur in several terms.</summary>
internal sealed class AdditiveTerms(Graph graph)
{
    private readonly double[] weights = new double[graph.Nodes.Length];
    private readonly bool[] isWaiting = new bool[graph.Nodes.Length];

    /// <summary>The last node first, so that a shared sum has all its weight when its turn comes.</summary>
    private readonly PriorityQueue<int, int> waiting = new();

    private List<AdditiveTerm> terms = [];
    private double constant;

    /// <summary>How many sums it has taken apart in all.</summary>
    public long Steps { get; private set; }

    public (double Constant, List<AdditiveTerm> Terms) Of(int root, double weight = 1)
    {
        (terms, constant) = ([], 0);
        Add(root, weight);
        while (waiting.TryDequeue(out var number, out _))
        {
            var own = weights[number];
            (weights[number], isWaiting[number]) = (0, false);
            TakeApart(graph.Nodes[number], own);
            Steps++;
        }

        return (constant, terms);
    }

    private void Add(int number, double weight)
    {
        if (graph.IsConstant(number, out var value))
        {
            constant += weight * value;
        }
        else if (!IsSum(graph.Nodes[number]))
        {
            terms.Add(new(number, weight));
        }
        else
        {
            weights[number] += weight;
            if (!isWaiting[number])
            {
                isWaiting[number] = true;
                waiting.Enqueue(number, -number);
            }
        }
    }

    private bool IsSum(Node node) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Wrap or Op.Single => true,
        Op.Multiply => graph.IsConstant(node.A, out _) || graph.IsConstant(node.B, out _),
        Op.Divide => graph.IsConstant(node.B, out _),
        _ => false,
    };

    private void TakeApart(Node node, double weight)
    {
        switch (node.Op)
        {
            case Op.Add or Op.Subtract:
                Add(node.A, weight);
                Add(node.B, node.Op == Op.Add ? weight : -weight);
                break;
            case Op.Multiply when graph.IsConstant(node.A, out var factor):
                Add(node.B, weight * factor);
                break;
            case Op.Multiply or Op.Divide when graph.IsConstant(node.B, out var factor):
                Add(node.A, node.Op == Op.Multiply ? weight * factor : weight / factor);
                break;
            default:
                Add(node.A, node.Op == Op.Negate ? -weight : weight);
                break;
        }
    }
}
