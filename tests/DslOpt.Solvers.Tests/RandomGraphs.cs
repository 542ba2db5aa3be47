using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Solvers.Tests;

/// <summary>Recorded models built by hand or by chance.</summary>
internal static class RandomGraphs
{
    private static readonly MathFunction[] Smooth =
    [
        MathFunction.Sqrt, MathFunction.Cbrt, MathFunction.Exp, MathFunction.Log, MathFunction.Log2, MathFunction.Log10,
        MathFunction.Sin, MathFunction.Cos, MathFunction.Tan, MathFunction.Asin, MathFunction.Acos, MathFunction.Atan,
        MathFunction.Sinh, MathFunction.Cosh, MathFunction.Tanh, MathFunction.Asinh, MathFunction.Acosh, MathFunction.Atanh,
    ];

    public static RecordedModel ModelOf(GraphBuilder builder, int objective, params (int Node, double Lower, double Upper)[] rows)
    {
        int[] roots = [objective, .. rows.Select(row => row.Node)];
        var graph = builder.Build(roots);
        static Limit[] LimitsOf(double lower, double upper) =>
            [.. new Limit[] { new(1, lower, 0), new(-1, upper, 0) }.Where(limit => double.IsFinite(limit.Value))];
        return new RecordedModel
        {
            Graph = graph,
            Objectives = [roots[0]],
            Rows = [.. rows.Select((row, i) => new RecordedRow(i, -1, roots[i + 1], LimitsOf(row.Lower, row.Upper)))],
        };
    }

    public static double[] ValuesAt(RecordedModel model, double[] design)
    {
        var values = new double[model.Graph.Nodes.Length];
        model.Graph.Evaluate(design, values);
        return [values[model.Objectives[0]], .. model.Rows.Select(row => values[row.Value])];
    }

    public static string TextOf(Graph graph, int node) => graph.IsConstant(node, out var value) ? $"{value}" : graph.Nodes[node] switch
    {
        { Op: Op.Input } => $"x{node}",
        var own => $"{(own.Op == Op.Call ? own.Function : own.Op)}"
            + $"({string.Join(", ", graph.OperandsOf(node).Select(operand => TextOf(graph, operand)))})",
    };

    /// <summary>Operations on earlier nodes, each of moderate size and well inside its domain at the design.</summary>
    public static RecordedModel SmoothAt(double[] design, Random random)
    {
        var builder = new GraphBuilder(design.Length);
        var pool = design.Select((value, slot) => (Node: slot, Value: value)).ToList();
        pool.Add((builder.Constant(1.7), 1.7));
        while (pool.Count < design.Length + 25)
        {
            var (a, b) = (pool[random.Next(pool.Count)], pool[random.Next(pool.Count)]);
            var node = random.Next(9) switch
            {
                0 => builder.Add(a.Node, b.Node),
                1 => builder.Subtract(a.Node, b.Node),
                2 or 3 => builder.Multiply(a.Node, b.Node),
                4 => builder.Divide(a.Node, b.Node),
                5 => builder.Call(random.Next(2) == 0 ? MathFunction.Pow : MathFunction.Atan2, a.Node, b.Node),
                _ => builder.Call(Smooth[random.Next(Smooth.Length)], a.Node),
            };
            var value = ValuesAt(ModelOf(builder, node), design)[0];
            if (Math.Abs(value) is > 0.2 and < 4 && Math.Abs(Math.Abs(value) - 1) > 0.1 && a.Value > 0)
            {
                pool.Add((node, value));
            }
        }

        return ModelOf(builder, pool[^1].Node, [.. pool[^5..^1].Select(entry => (entry.Node, -9.0, 9.0))]);
    }

    /// <summary>Compositions of which a fair share is convex, and most are not.</summary>
    public static int Composition(GraphBuilder builder, Random random, int depth)
    {
        int Next() => Composition(builder, random, depth - 1);
        int Number(params double[] choices) => builder.Constant(choices[random.Next(choices.Length)]);
        return (depth == 0 ? 0 : random.Next(13)) switch
        {
            0 => random.Next(builder.Inputs),
            1 or 2 => builder.Add(Next(), Next()),
            3 => builder.Subtract(Next(), Next()),
            4 => builder.Multiply(Next(), Next()),
            5 => builder.Multiply(Number(-2, 0.5, 3), Next()),
            6 => builder.Add(Next(), Number(-1, 2)),
            7 => builder.Divide(random.Next(2) == 0 ? Number(-1, 2) : Next(), Next()),
            8 => builder.Call(MathFunction.Pow, Next(), Number(-2, -0.5, 0.3, 0.7, 1.5, 2, 3, 4)),
            9 => builder.Call(random.Next(2) == 0 ? MathFunction.Max : MathFunction.Min, Next(), Next()),
            10 => builder.Call(random.Next(2) == 0 ? MathFunction.Abs : MathFunction.Sqrt, Next()),
            _ => builder.Call(new[] { MathFunction.Exp, MathFunction.Log, MathFunction.Cosh }[random.Next(3)], Next()),
        };
    }
}
