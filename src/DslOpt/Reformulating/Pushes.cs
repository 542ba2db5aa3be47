using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Reformulating;

/// <summary>Follows the pushes of the objectives and the demands down a graph, and counts the uses of each node on the way.</summary>
internal sealed class Pushes(Graph graph, Grain grain, Linearity linearity)
{
    private readonly Push[] pushes = new Push[graph.Nodes.Length];
    private readonly int[] uses = new int[graph.Nodes.Length];

    public Push this[int node] => pushes[node];

    public bool IsShared(int node) => uses[node] > 1;

    public void Add(int node, Push push)
    {
        if (node >= 0)
        {
            pushes[node] |= push;
            uses[node]++;
        }
    }

    public void Add(Demand demand)
    {
        var push = demand.IsLogic ? (demand.Lower == 1 ? Push.Up : Push.Down)
            : (double.IsFinite(demand.Lower) ? Push.Up : Push.None) | (double.IsFinite(demand.Upper) ? Push.Down : Push.None);
        Add(demand.Node, push);
        Add(demand.Less, push.Times(-1));
    }

    /// <param name="isLeaf">Whether a node is written without its operands.</param>
    public void Spread(Func<int, bool> isLeaf)
    {
        for (var i = pushes.Length - 1; i >= graph.Inputs; i--)
        {
            Interruption.Poll(i);
            if (pushes[i] != Push.None && !isLeaf(i))
            {
                PassOn(i, graph.Nodes[i], pushes[i]);
            }
        }
    }

    private static Push Times(Interval factor, Push push) => factor.Low >= 0 ? push : factor.High <= 0 ? push.Times(-1) : Push.Both;

    private void PassOn(int number, Node node, Push push)
    {
        if (linearity.TermsOf(number) is { } terms)
        {
            Add(terms.First, push.Times(terms.FirstFactor));
            Add(terms.Second, push.Times(terms.SecondFactor));
            return;
        }

        var (onA, onOthers) = node.Op switch
        {
            _ when !Array.TrueForAll(graph.OperandsOf(number), operand => !grain[operand].MayBeNaN) => (Push.Both, Push.Both),
            Op.Less or Op.LessOrEqual => (push.Times(-1), push),
            Op.And or Op.Or or Op.Call when node.IsTruth || node.Function is MathFunction.Min or MathFunction.Max => (push, push),
            Op.Select => (Times(grain[node.B] - grain[node.C], push), push),
            Op.Lookup => (Push.Both, push),
            Op.Multiply when grain.IsSwitch(node.A) => (Times(grain[node.B], push), push),
            Op.Multiply when grain.IsSwitch(node.B) => (push, Times(grain[node.A], push)),

            // An overstated value keeps its sign, but an understated one may not.
            Op.Square when push == Push.Down && grain[node.A].Low >= 0 => (push, push),
            Op.Call when linearity.RoundingOf(node) != 0 || node.Function == MathFunction.Round => (push, push),
            _ => (Push.Both, Push.Both),
        };
        foreach (var (k, operand) in graph.OperandsOf(number).Index())
        {
            Add(operand, k == 0 ? onA : onOthers);
        }
    }
}
