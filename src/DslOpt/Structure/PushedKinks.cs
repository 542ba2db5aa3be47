using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>
/// Finds the maxima that are pushed down, and the minima that are pushed up, even through a running sum or a rising curve, as in
/// (Σ |x|)². A variable beyond both operands can stand for each, since a solver gains nothing by leaving room between them.
/// </summary>
internal sealed class PushedKinks
{
    private readonly Graph graph;
    private readonly Dependence dependence;
    private readonly Push[] pushes;
    private readonly bool[] isNotNegative;

    /// <param name="graph">The formulas.</param>
    /// <param name="dependence">Their roles, before any node is lifted.</param>
    /// <param name="roots">The cost's terms and the rows.</param>
    /// <param name="lower">The least value of each slot.</param>
    public PushedKinks(Graph graph, Dependence dependence, ReadOnlySpan<(int Node, Push Push)> roots, double[] lower)
    {
        (this.graph, this.dependence) = (graph, dependence);
        var count = graph.Nodes.Length;
        (pushes, isNotNegative) = (new Push[count], new bool[count]);
        for (var i = 0; i < count; i++)
        {
            isNotNegative[i] = i < graph.Inputs ? lower[i] >= 0 : HasNoNegativeValue(i);
        }

        foreach (var (node, push) in roots)
        {
            Pass(node, push);
        }

        for (var i = count - 1; i >= graph.Inputs; i--)
        {
            if (pushes[i] != Push.None && dependence[i] >= Role.Linear)
            {
                PassOn(i);
            }
        }
    }

    public bool Contains(int number) => Dependence.IsKink(graph.Nodes[number])
        && pushes[number] == (graph.Nodes[number].Function == MathFunction.Min ? Push.Up : Push.Down);

    private bool HasNoNegativeValue(int number)
    {
        var node = graph.Nodes[number];
        return dependence[number] switch
        {
            Role.Constant => dependence.Values[number] >= 0,
            Role.Alias => isNotNegative[dependence.Resolve(number)],
            _ => (node.Op, node.Function) switch
            {
                (Op.Square, _) or (Op.Call, MathFunction.Abs or MathFunction.Exp) => true,
                (Op.Call, MathFunction.Max) => isNotNegative[node.A] || isNotNegative[node.B],
                (Op.Add or Op.Multiply, _) => isNotNegative[node.A] && isNotNegative[node.B],
                (Op.Divide, _) => isNotNegative[node.A] && dependence[node.B] == Role.Constant && isNotNegative[node.B],
                _ => false,
            },
        };
    }

    private void PassOn(int number)
    {
        var (node, push) = (graph.Nodes[number], pushes[number]);
        if (dependence[number] == Role.Linear)
        {
            var (first, second) = dependence.TermsOf(node);
            Pass(first.Node, push.Times(first.Factor));
            Pass(second.Node, push.Times(second.Factor));
            return;
        }

        // A product rises with factors that are not negative, and only overstating them keeps them so.
        var rises = (node.Op, node.Function) switch
        {
            (Op.Call, MathFunction.Max or MathFunction.Min or MathFunction.Exp or MathFunction.Log) => true,
            (Op.Square, _) => push == Push.Down && isNotNegative[node.A],
            (Op.Call, MathFunction.Pow) => push == Push.Down && isNotNegative[node.A] && IsWholeExponent(node.B),
            (Op.Multiply, _) => push == Push.Down && isNotNegative[node.A] && isNotNegative[node.B],
            _ => false,
        };
        foreach (var operand in node.Op == Op.Lookup ? [node.A, .. graph.Entries.AsSpan(node.B, node.C)] : (int[])[node.A, node.B, node.C])
        {
            Pass(operand, rises ? push : Push.Both);
        }
    }

    /// <summary>Other powers have no value below 0, where a solver may pass on its way.</summary>
    private bool IsWholeExponent(int node) =>
        dependence[node] == Role.Constant && dependence.Values[node] is >= 1 and var exponent && double.IsInteger(exponent);

    private void Pass(int operand, Push push)
    {
        if (operand >= 0)
        {
            pushes[dependence.Resolve(operand)] |= push;
        }
    }
}
