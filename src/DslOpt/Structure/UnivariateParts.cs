using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Structure;

/// <summary>Finds the nodes that follow from one other node alone, and takes their formulas out of the graph.</summary>
/// <param name="graph">The graph.</param>
/// <param name="constantOf">The value of a node that no design changes, or null.</param>
internal sealed class UnivariateParts(Graph graph, Func<int, double?> constantOf)
{
    /// <summary>Far more than a tariff or a law of saturation takes. A longer formula is a sum over data.</summary>
    private const int MostSteps = 64;

    private const int None = -1;

    private readonly List<int> arguments = [];

    /// <summary>The earliest node from which it follows alone, which may be the node itself.</summary>
    public int ArgumentOf(int node)
    {
        while (arguments.Count <= node)
        {
            arguments.Add(Find(arguments.Count));
        }

        return arguments[node];
    }

    /// <param name="node">Its result.</param>
    /// <param name="range">That of its argument.</param>
    /// <returns>Null if it is too long.</returns>
    public UnivariateCurve? CurveOf(int node, Interval range)
    {
        var argument = ArgumentOf(node);
        List<int> numbers = [argument, node];
        for (var next = 1; next < numbers.Count && numbers.Count <= MostSteps; next++)
        {
            var own = graph.Nodes[numbers[next]];
            for (var k = 0; k < own.Arity && arguments[numbers[next]] != None; k++)
            {
                if (!numbers.Contains(own.Operand(k)))
                {
                    numbers.Add(own.Operand(k));
                }
            }
        }

        if (numbers.Count > MostSteps)
        {
            return null;
        }

        numbers.Sort(1, numbers.Count - 1, null);
        var constants = new List<double>();
        return new(argument, range, [.. numbers.ConvertAll(StepOf)], constants);

        Node StepOf(int number)
        {
            if (constantOf(number) is { } value)
            {
                constants.Add(value);
                return new(Op.Constant, constants.Count - 1);
            }

            var own = graph.Nodes[number];
            return number == argument
                ? new(Op.Input, 0)
                : own with { A = numbers.IndexOf(own.A), B = numbers.IndexOf(own.B), C = numbers.IndexOf(own.C) };
        }
    }

    private int Find(int number)
    {
        var (node, found) = (graph.Nodes[number], None);
        if (constantOf(number) is not null)
        {
            return None;
        }

        for (var k = 0; k < node.Arity; k++)
        {
            var own = arguments[node.Operand(k)];
            found = own == None || own == found ? found : found == None ? own : number;
        }

        return found == None || node.HasList ? number : found;
    }
}
