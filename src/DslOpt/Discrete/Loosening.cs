using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Discrete;

/// <summary>Rewrites a model so that a bool between 0 and 1 blends the two sides of each test on it, and so has a slope.</summary>
internal static class Loosening
{
    public static RecordedModel Of(RecordedModel model)
    {
        var graph = model.Graph;
        var builder = new GraphBuilder(graph.Inputs);
        var copies = new int[graph.Nodes.Length];
        for (var i = 0; i < copies.Length; i++)
        {
            copies[i] = i < graph.Inputs ? i : Copy(graph, graph.Nodes[i], copies, builder);
        }

        int[] roots = [.. model.Objectives, .. model.Rows.Select(row => row.Value), .. model.Rows.Select(row => row.Holds)];
        roots = Array.ConvertAll(roots, root => root < 0 ? root : copies[root]);
        var loosened = builder.Build(roots);
        var (objectives, count) = (model.Objectives.Length, model.Rows.Length);
        var rows = model.Rows.Select((row, i) =>
            row with { Value = roots[objectives + i], Holds = roots[objectives + count + i], Presence = -1 });
        return new RecordedModel { Graph = loosened, Objectives = roots[..objectives], Rows = [.. rows] };
    }

    private static int Copy(Graph graph, Node node, int[] copies, GraphBuilder builder)
    {
        if (node.Op == Op.Constant)
        {
            return builder.Constant(graph.Constants[node.A]);
        }

        var a = copies[node.A];
        var b = node.Arity > 1 ? copies[node.B] : -1;
        return node.Op switch
        {
            Op.Add => builder.Add(a, b),
            Op.Subtract => builder.Subtract(a, b),
            Op.Multiply => builder.Multiply(a, b),
            Op.Divide => builder.Divide(a, b),
            Op.Negate => builder.Negate(a),
            Op.Square => builder.Square(a),
            Op.Call => builder.Call(node.Function, a, b),
            Op.Less => builder.Less(a, b),
            Op.LessOrEqual => builder.LessOrEqual(a, b),
            Op.Equal => builder.Equal(a, b),
            Op.Not => builder.Not(a),
            Op.And => builder.And(a, b),
            Op.Or => builder.Or(a, b),
            Op.Select when a < graph.Inputs => Blend(builder, a, b, copies[node.C]),
            Op.Select => builder.Select(a, b, copies[node.C]),
            Op.Lookup => builder.Lookup(a, Array.ConvertAll(graph.Entries[node.B..(node.B + node.C)], entry => copies[entry])),
            _ => a,
        };
    }

    private static int Blend(GraphBuilder builder, int share, int whenTrue, int whenFalse) =>
        builder.Add(whenFalse, builder.Multiply(share, builder.Subtract(whenTrue, whenFalse)));
}
